# A user's project. It takes bhat from the git repository BHAT_URL if that is given, and otherwise as installed.
cmake_minimum_required(VERSION 3.22)
project(outside LANGUAGES CXX)

if(BHAT_URL)
  include(FetchContent)
  FetchContent_Declare(bhat GIT_REPOSITORY "${BHAT_URL}" GIT_TAG "${BHAT_COMMIT}")
  FetchContent_MakeAvailable(bhat)
else()
  find_package(bhat 0.1 REQUIRED COMPONENTS libraries)
endif()
find_package(GTest REQUIRED)

bhat_add_subject(queue spsc_queue.cpp)

add_executable(unit_tests googletest.cpp)
target_link_libraries(unit_tests PRIVATE bhat::gtest bhat::impls GTest::gtest_main)

file(GENERATE OUTPUT command CONTENT "$<TARGET_FILE:bhat::bhat>")
