include(GoogleTest)
find_program(BHAT_JSONSCHEMA jsonschema PATHS /usr/bin NO_DEFAULT_PATH)
find_program(BHAT_JSONSCHEMA jsonschema)
# The tests read GNU's listing, and under clang CMake would choose LLVM's.
find_program(BHAT_OBJDUMP NAMES ${CMAKE_LIBRARY_ARCHITECTURE}-objdump objdump)

set(command "$<TARGET_FILE:bhat>")
if(CMAKE_CROSSCOMPILING_EMULATOR)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  file(GENERATE OUTPUT emulated CONTENT "#!/bin/sh\nCXX='${CMAKE_CXX_COMPILER}' exec '${emulator}' '${command}' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(command "${CMAKE_CURRENT_BINARY_DIR}/emulated")
endif()

add_library(bhat_test_support STATIC support/command.cpp support/histories.cpp support/scratch.cpp)
target_include_directories(bhat_test_support PUBLIC .)
target_link_libraries(bhat_test_support PUBLIC bhat::checkers GTest::gmock)
target_compile_definitions(bhat_test_support PUBLIC
  BHAT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" BHAT_COMMAND="${command}" BHAT_JSONSCHEMA="${BHAT_JSONSCHEMA}"
  BHAT_OBJDUMP="${BHAT_OBJDUMP}")
if(BHAT_SANITIZERS)
  target_compile_definitions(bhat_test_support PUBLIC BHAT_SANITIZED)
endif()

# One program for each folder. Tests may include the private headers of the module that they test.
# Those marked HARDWARE race real threads, and so run with no other test beside them.
function(bhat_add_tests folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg HARDWARE "" "")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_include_directories(${folder}_tests PRIVATE "${PROJECT_SOURCE_DIR}/${folder}")
  target_link_libraries(${folder}_tests PRIVATE bhat_test_support GTest::gtest_main ${arg_UNPARSED_ARGUMENTS})
  target_compile_options(${folder}_tests PRIVATE -Og -Wno-dangling-else)  # GoogleTest's macros hold an else.
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 RUN_SERIAL ${arg_HARDWARE})
endfunction()

bhat_add_tests(checkers rapidcheck)
bhat_add_tests(impls bhat::impls)
bhat_add_tests(harness HARDWARE bhat::campaign bhat::impls PkgConfig::hwloc rapidcheck)
bhat_add_tests(tools HARDWARE bhat_cli rapidcheck)
add_dependencies(tools_tests bhat)

bhat_add_tests(explore bhat_cli)
target_include_directories(explore_tests PRIVATE "${PROJECT_SOURCE_DIR}/harness")
add_dependencies(explore_tests bhat)
# Compiled subjects are kept between tests, since each takes a second.
target_compile_definitions(bhat_test_support PUBLIC BHAT_TEST_CACHE="${CMAKE_CURRENT_BINARY_DIR}/explored")

# `bhat run` and `bhat explore` compile these in the tests. They are built here too, to be held to the same warnings and checks.
foreach(subject awkward buffer_per_reader corners habits library_calls litmus mailbox many_steps misbehaving misbehaving_object named_memory
                never_set node_litmus one_bad_cpu own_models paper_claims plain_copies queues ready_models real_time spin_lock
                two_calls two_writers wrapping_seqlock wrapping_version x86_assembly)
  bhat_add_subject(${subject} subjects/${subject}.cpp PAYLOADS 13 64)
  target_link_libraries(${subject} PRIVATE bhat::impls atomic)
  target_include_directories(${subject} PRIVATE "${PROJECT_SOURCE_DIR}/tools/catalog/subjects")
  add_dependencies(tools_tests ${subject})
endforeach()
bhat_add_subject(blind_spots subjects/blind_spots.cpp PAYLOADS 13 64 66001)
target_link_libraries(blind_spots PRIVATE bhat::impls)
add_dependencies(tools_tests blind_spots)
target_compile_definitions(tools_tests PRIVATE BHAT_TEST_SUBJECTS="${CMAKE_CURRENT_BINARY_DIR}")

foreach(probe plain plain_queue fenced)
  bhat_add_subject(${probe}_probe subjects/${probe}_probe.cpp)
  target_compile_options(${probe}_probe PRIVATE -O2 -fno-sanitize=all)
  string(TOUPPER ${probe} name)
  target_compile_definitions(harness_tests PRIVATE BHAT_${name}_PROBE="$<TARGET_FILE:${probe}_probe>")
  add_dependencies(harness_tests ${probe}_probe)
endforeach()

add_test(NAME Dashboard.InChromium COMMAND node --test "${CMAKE_CURRENT_SOURCE_DIR}/dashboard/dashboard.test.js")
set_tests_properties(Dashboard.InChromium PROPERTIES ENVIRONMENT BHAT=$<TARGET_FILE:bhat> RUN_SERIAL ON)
add_test(NAME Slurm.NodeTypes COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/slurm/node_types")
add_test(NAME Slurm.ShardedCampaign COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/slurm/sharded_campaign" $<TARGET_FILE:bhat>)
set_tests_properties(Slurm.ShardedCampaign PROPERTIES SKIP_RETURN_CODE 77 RUN_SERIAL ON)
add_test(NAME Install.Installed COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/installed" "${PROJECT_BINARY_DIR}")
add_test(NAME Install.Tutorial COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/tutorial" $<TARGET_FILE:bhat>)
add_test(NAME Install.FetchContent COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/fetch_content" $<TARGET_FILE:bhat>)
add_test(NAME Install.FirstRelease COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/compatibility/first_release" $<TARGET_FILE:bhat> "${CMAKE_CXX_COMPILER}")
set_tests_properties(Install.Installed Install.Tutorial Install.FetchContent Install.FirstRelease PROPERTIES SKIP_RETURN_CODE 77 RUN_SERIAL ON TIMEOUT 1500)

# Always compiled, so that it cannot rot; linked only by the fuzz preset, which needs clang.
add_library(fuzz_parsers OBJECT fuzz/parsers.cpp)
target_include_directories(fuzz_parsers PRIVATE "${PROJECT_SOURCE_DIR}/checkers" "${PROJECT_SOURCE_DIR}/harness")
target_link_libraries(fuzz_parsers PUBLIC bhat::campaign)
if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(fuzzer)
  target_link_libraries(fuzzer PRIVATE fuzz_parsers -fsanitize=fuzzer)
endif()
