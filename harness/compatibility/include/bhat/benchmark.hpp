#pragma once

#include <bhat/internal/benchmark.hpp>
