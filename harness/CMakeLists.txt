# All that a subject needs: C++17 headers, with no library behind them.
add_library(bhat_subject INTERFACE)
add_library(bhat::subject ALIAS bhat_subject)
target_compile_features(bhat_subject INTERFACE cxx_std_17)
target_include_directories(bhat_subject INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

add_library(bhat_harness STATIC
  basics/digest.cpp
  basics/quantities.cpp
  basics/samples.cpp
  bench/benchmark.cpp
  bench/gauge.cpp
  bench/reference.cpp
  machine/clock.cpp
  machine/machine.cpp
  machine/mapping.cpp
  machine/placement.cpp
  machine/topology.cpp
  process/child.cpp
  process/death.cpp
  process/program.cpp
  recording/call_log.cpp
  recording/collect.cpp
  recording/dissect.cpp
  recording/tally.cpp
  results/machine_json.cpp
  results/read_json.cpp
  results/result_json.cpp
  results/result_text.cpp
  results/setting_json.cpp
  run/judge.cpp
  run/planner.cpp
  run/replay.cpp
  run/rig.cpp
  run/timekeeper.cpp
  run/torture.cpp
  stress/actor.cpp
  stress/drill.cpp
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
  subjects/plain_order.cpp
  subjects/words.cpp
  supervision/cast.cpp
  supervision/serve.cpp
  supervision/watchdog.cpp
  supervision/worker.cpp
  trial.cpp)
add_library(bhat::harness ALIAS bhat_harness)
target_include_directories(bhat_harness PRIVATE .)
target_link_libraries(bhat_harness
  PUBLIC bhat::checkers bhat::subject
  PRIVATE PkgConfig::hwloc PkgConfig::xxhash spdlog::spdlog Threads::Threads ${CMAKE_DL_LIBS})

add_library(bhat_explore_engine STATIC
  explore/judge/acm_workload.cpp
  explore/judge/ledger.cpp
  explore/judge/linearizations.cpp
  explore/judge/monitor.cpp
  explore/judge/object_workload.cpp
  explore/judge/workload.cpp
  explore/memory/cxx_memory.cpp
  explore/memory/late_loads.cpp
  explore/memory/passed_loads.cpp
  explore/memory/plain_accesses.cpp
  explore/memory/race_detector.cpp
  explore/memory/relaxed_races.cpp
  explore/memory/seq_cst_order.cpp
  explore/memory/store_buffers.cpp
  explore/runtime/approximations.cpp
  explore/runtime/arena.cpp
  explore/runtime/audit.cpp
  explore/runtime/fiber.cpp
  explore/runtime/heap.cpp
  explore/runtime/library.cpp
  explore/runtime/sharing.cpp
  explore/runtime/stalls.cpp
  explore/runtime/stand_ins.cpp
  explore/search/cycles.cpp
  explore/search/execution.cpp
  explore/search/explorer.cpp
  explore/search/memory_faults.cpp
  explore/search/requests.cpp
  explore/search/search.cpp
  explore/search/shadow.cpp
  explore/search/shrink.cpp
  explore/search/stage.cpp
  explore/search/walks.cpp)
target_include_directories(bhat_explore_engine PRIVATE .)
target_link_libraries(bhat_explore_engine PUBLIC bhat::harness Boost::context PkgConfig::xxhash ${CMAKE_DL_LIBS})
if(BHAT_SANITIZERS MATCHES address)
  # It saves, hashes and restores the stacks that its own code runs on, and ASan would keep some of them elsewhere.
  target_compile_options(bhat_explore_engine PRIVATE -fno-sanitize=address)
endif()

add_library(bhat_explore STATIC
  explore/explore.cpp
  explore/ladder.cpp
  explore/report/account.cpp
  explore/report/counterexample_json.cpp
  explore/report/debug_info.cpp
  explore/report/explore_text.cpp
  explore/report/narrator.cpp
  explore/report/uninitialised.cpp
  explore/survey.cpp
  explore/weaken.cpp)
add_library(bhat::explore ALIAS bhat_explore)
target_include_directories(bhat_explore PRIVATE .)
target_link_libraries(bhat_explore PUBLIC bhat::harness PRIVATE bhat_explore_engine PkgConfig::dw)
bhat_needs_no_speed(bhat_explore)

# `bhat explore` compiles this into each subject. It is built here to be held to the same warnings and checks.
add_library(bhat_shim OBJECT explore/runtime/shim.cpp)
target_link_libraries(bhat_shim PRIVATE bhat::subject)

add_library(bhat_campaign STATIC
  campaign/conduct.cpp
  campaign/config.cpp
  campaign/cores.cpp
  campaign/folder.cpp
  campaign/performer.cpp
  campaign/plan.cpp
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
