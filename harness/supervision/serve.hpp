#pragma once

#include <bhat/loader.hpp>
#include <bhat/topology.hpp>

#include "supervision/board.hpp"

namespace bhat::supervision {

/// The worker process's life: it loads and describes the subject, then runs a round for each byte on
/// `socket`. It answers each, and the loading, with a byte.
int serve(const Loader& loader, const Topology& topology, Board& board, int socket);

}  // namespace bhat::supervision
