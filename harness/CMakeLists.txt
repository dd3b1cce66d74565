# All that a subject needs: C++17 headers, with no library behind them.
add_library(bhat_subject INTERFACE)
add_library(bhat::subject ALIAS bhat_subject)
target_compile_features(bhat_subject INTERFACE cxx_std_17)
target_include_directories(bhat_subject INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

add_library(bhat_harness STATIC
  bench/drill.cpp
  bench/gauge.cpp
  bench/reference.cpp
  machine/clock.cpp
  machine/machine.cpp
  machine/machine_json.cpp
  machine/mapping.cpp
  machine/placement.cpp
  machine/topology.cpp
  recording/call_log.cpp
  recording/collect.cpp
  recording/dissect.cpp
  recording/tally.cpp
  run/judge.cpp
  run/planner.cpp
  run/read_json.cpp
  run/replay.cpp
  run/result_json.cpp
  run/result_text.cpp
  run/rig.cpp
  run/setting_json.cpp
  run/timekeeper.cpp
  run/torture.cpp
  run/trial.cpp
  stress/actor.cpp
  stress/episodes.cpp
  stress/interrupter.cpp
  stress/progress.cpp
  stress/scripts.cpp
  stress/setting.cpp
  stress/stalls.cpp
  stress/tuning.cpp
  subjects/assembly.cpp
  subjects/build_cache.cpp
  subjects/c_table.cpp
  subjects/compile.cpp
  subjects/diagnostics.cpp
  subjects/library_loader.cpp
  subjects/object_history.cpp
  subjects/words.cpp
  supervision/cast.cpp
  supervision/child.cpp
  supervision/program.cpp
  supervision/serve.cpp
  supervision/watchdog.cpp
  supervision/worker.cpp)
add_library(bhat::harness ALIAS bhat_harness)
target_include_directories(bhat_harness PRIVATE .)
target_link_libraries(bhat_harness
  PUBLIC bhat::checkers bhat::subject
  PRIVATE PkgConfig::hwloc PkgConfig::xxhash spdlog::spdlog Threads::Threads ${CMAKE_DL_LIBS})

add_library(bhat_explore_engine STATIC
  explore/arena.cpp
  explore/audit.cpp
  explore/cxx_memory.cpp
  explore/execution.cpp
  explore/explorer.cpp
  explore/fiber.cpp
  explore/ledger.cpp
  explore/library.cpp
  explore/linearizations.cpp
  explore/monitor.cpp
  explore/requests.cpp
  explore/search.cpp
  explore/sharing.cpp
  explore/shrink.cpp
  explore/stage.cpp
  explore/stand_ins.cpp
  explore/store_buffers.cpp
  explore/walks.cpp
  explore/workload.cpp)
target_include_directories(bhat_explore_engine PRIVATE .)
target_link_libraries(bhat_explore_engine PUBLIC bhat::harness Boost::context PkgConfig::xxhash ${CMAKE_DL_LIBS})

add_library(bhat_explore STATIC
  explore/account.cpp
  explore/debug_info.cpp
  explore/explore.cpp
  explore/explore_text.cpp
  explore/ladder.cpp
  explore/step_table.cpp
  explore/survey.cpp
  explore/weaken.cpp)
add_library(bhat::explore ALIAS bhat_explore)
target_include_directories(bhat_explore PRIVATE .)
target_link_libraries(bhat_explore PUBLIC bhat::harness PRIVATE bhat_explore_engine PkgConfig::dw)
bhat_needs_no_speed(bhat_explore)

# `bhat explore` compiles this into each subject. It is built here to be held to the same warnings and checks.
add_library(bhat_shim OBJECT explore/shim.cpp)
target_link_libraries(bhat_shim PRIVATE bhat::subject)

add_library(bhat_campaign STATIC
  campaign/benchmark.cpp
  campaign/conduct.cpp
  campaign/config.cpp
  campaign/cores.cpp
  campaign/folder.cpp
  campaign/performer.cpp
  campaign/plan.cpp
  campaign/quantities.cpp
  campaign/record.cpp
  campaign/record_json.cpp)
add_library(bhat::campaign ALIAS bhat_campaign)
target_include_directories(bhat_campaign PRIVATE .)
target_link_libraries(bhat_campaign PUBLIC bhat::explore PRIVATE PkgConfig::xxhash tomlplusplus::tomlplusplus)
bhat_needs_no_speed(bhat_campaign)

# <bhat/gtest.hpp> is C++17 too, so the harness's own requirements are not passed on.
add_library(bhat_gtest INTERFACE)
add_library(bhat::gtest ALIAS bhat_gtest)
target_link_libraries(bhat_gtest INTERFACE bhat::subject $<LINK_ONLY:bhat::harness>)
