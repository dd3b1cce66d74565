#pragma once

#include <bhat/internal/digest.hpp>
