#pragma once

#include <bhat/internal/samples.hpp>
