#pragma once

#include <bhat/campaign/record.hpp>
#include <bhat/internal/campaign/folder.hpp>
