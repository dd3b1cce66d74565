#pragma once

#include <bhat/internal/campaign/config.hpp>
