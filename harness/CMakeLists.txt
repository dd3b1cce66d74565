# All that a subject needs: C++17 headers, with no library behind them.
add_library(bhat_subject INTERFACE)
add_library(bhat::subject ALIAS bhat_subject)
target_compile_features(bhat_subject INTERFACE cxx_std_17)
target_include_directories(bhat_subject INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

bhat_add_library(bhat_harness basics bench kinds loading machine process recording results run stress supervision)
add_library(bhat::harness ALIAS bhat_harness)
target_include_directories(bhat_harness PRIVATE . INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/compatibility/include>)
target_link_libraries(bhat_harness
  PUBLIC bhat::checkers bhat::subject
  PRIVATE PkgConfig::dw Zydis::Zydis PkgConfig::hwloc PkgConfig::xxhash spdlog::spdlog Threads::Threads ${CMAKE_DL_LIBS})

bhat_add_library(bhat_explore_engine explore/execution explore/judge explore/kinds explore/memory explore/runtime explore/search
                 explore/stand_ins)
target_include_directories(bhat_explore_engine PRIVATE .)
target_link_libraries(bhat_explore_engine PUBLIC bhat::harness Boost::context PkgConfig::xxhash ${CMAKE_DL_LIBS})
# Some builds of xxHash can use the widest vectors that the CPU has.
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::xxhash)
check_cxx_symbol_exists(XXH3_64bits_dispatch xxh_x86dispatch.h BHAT_XXHASH_DISPATCHES)
target_compile_definitions(bhat_explore_engine PUBLIC $<$<BOOL:${BHAT_XXHASH_DISPATCHES}>:BHAT_XXHASH_DISPATCHES>)
if(BHAT_SANITIZERS MATCHES address)
  # It saves, hashes and restores the stacks that its own code runs on, and ASan would keep some of them elsewhere.
  target_compile_options(bhat_explore_engine PRIVATE -fno-sanitize=address)
endif()

bhat_add_library(bhat_explore explore explore/report)
add_library(bhat::explore ALIAS bhat_explore)
target_include_directories(bhat_explore PRIVATE .)
target_link_libraries(bhat_explore PUBLIC bhat::harness PRIVATE bhat_explore_engine PkgConfig::dw)
bhat_needs_no_speed(bhat_explore)

# `bhat explore` compiles these into subjects. They are built here to be held to the same warnings and checks.
add_library(bhat_shim OBJECT explore/in_subject/shim.cpp explore/in_subject/x86_step.cpp)
target_link_libraries(bhat_shim PRIVATE bhat::subject)

bhat_add_library(bhat_campaign campaign)
add_library(bhat::campaign ALIAS bhat_campaign)
target_include_directories(bhat_campaign PRIVATE .)
target_link_libraries(bhat_campaign PUBLIC bhat::explore PRIVATE PkgConfig::xxhash tomlplusplus::tomlplusplus)
bhat_needs_no_speed(bhat_campaign)

# <bhat/gtest.hpp> is C++17 too, so the harness's own requirements are not passed on.
add_library(bhat_gtest INTERFACE)
add_library(bhat::gtest ALIAS bhat_gtest)
target_link_libraries(bhat_gtest INTERFACE bhat::subject $<LINK_ONLY:bhat::harness>)
target_compile_definitions(bhat_gtest INTERFACE "BHAT_COMMAND_PATH=\"$<TARGET_FILE:bhat::bhat>\"")
add_dependencies(bhat_gtest bhat)
