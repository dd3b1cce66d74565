cmake_minimum_required(VERSION 3.22)
project(bhat VERSION 0.1.0 LANGUAGES C CXX)

option(BHAT_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BHAT_WERROR "Treat warnings as errors" OFF)
set(BHAT_SANITIZERS "" CACHE STRING "For -fsanitize=, such as address,undefined")

# -O2 with assertions, unless a build type says otherwise: an unoptimised hot loop finds little.
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers $<$<BOOL:${BHAT_WERROR}>:-Werror>)
# Clang 19 finds a deprecated call inside libstdc++ 12's stable_sort.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
if(BHAT_SANITIZERS)
  add_compile_options(-fsanitize=${BHAT_SANITIZERS} -fno-sanitize-recover=all -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${BHAT_SANITIZERS})
endif()
# Each module as one unit, which is several times quicker from scratch. That goes for FetchContent too.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

# A static library of every source file in these folders.
function(bhat_add_library target)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  list(TRANSFORM sources REPLACE "/\\./" /)
  add_library(${target} STATIC ${sources})
endfunction()

# For code that is off the hot paths, and would take long to optimise.
function(bhat_needs_no_speed target)
  target_compile_options(${target} PRIVATE -Og)
endfunction()

include(tools/cmake/dependencies.cmake)
include(tools/cmake/add_subject.cmake)

add_subdirectory(checkers)
add_subdirectory(impls)
add_subdirectory(harness)
add_subdirectory(tools)

if(PROJECT_IS_TOP_LEVEL)
  include(tools/cmake/install.cmake)
endif()

if(BHAT_TESTS)
  enable_testing()
  add_subdirectory(docs/examples)
  add_subdirectory(tests)
  add_subdirectory(tools/benchmarks)
endif()
