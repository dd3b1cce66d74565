#pragma once

#include <bhat/loader.hpp>
#include <bhat/topology.hpp>

#include "supervision/shared_memory.hpp"

namespace bhat::supervision {

/// The worker process's life: it loads and describes the subject, then runs a round for each byte on
/// `socket`. It answers each, and the loading, with a byte.
int serve(const Loader& loader, const Topology& topology, SharedMemory& shared, int socket);

}  // namespace bhat::supervision
