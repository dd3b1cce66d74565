# The kit is what the command needs beside itself: the built-in subjects.
set(kit "${PROJECT_BINARY_DIR}/kit")
add_custom_target(bhat_kit)

file(GLOB subjects CONFIGURE_DEPENDS subjects/*.cpp)
foreach(source IN LISTS subjects)
  cmake_path(GET source STEM name)
  bhat_add_subject(bhat_subject_${name} "${source}")
  target_link_libraries(bhat_subject_${name} PRIVATE bhat::impls)
  set_target_properties(bhat_subject_${name} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "${kit}/subjects")
  add_dependencies(bhat_kit bhat_subject_${name})
endforeach()

add_library(bhat_cli STATIC
  cli/builtins.cpp
  cli/check.cpp
  cli/console.cpp
  cli/list.cpp
  cli/probe.cpp
  cli/quantities.cpp
  cli/run.cpp
  cli/run_files.cpp
  cli/subject_source.cpp)
target_include_directories(bhat_cli PUBLIC .)
target_link_libraries(bhat_cli PUBLIC bhat::harness PRIVATE spdlog::spdlog)

add_executable(bhat cli/main.cpp)
target_compile_definitions(bhat PRIVATE BHAT_VERSION="${PROJECT_VERSION}")
# Parsing a command line needs no speed, and CLI11 takes three times as long to optimise as to compile.
target_compile_options(bhat PRIVATE -O0)
target_link_libraries(bhat PRIVATE bhat_cli CLI11::CLI11)
set_target_properties(bhat PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(bhat bhat_kit)
