# The kit is what the command needs beside itself: the headers that subjects include, and the built-ins, both as
# libraries and as source, for other payload sizes and compilers.
set(kit "${PROJECT_BINARY_DIR}/kit")
set(kit_files)
function(copy_to_kit from to)
  list(TRANSFORM ARGN PREPEND "${from}/")
  file(GLOB_RECURSE files RELATIVE "${from}" CONFIGURE_DEPENDS ${ARGN})
  foreach(file IN LISTS files)
    add_custom_command(OUTPUT "${kit}/${to}/${file}" DEPENDS "${from}/${file}" COMMENT "Copying ${file}" VERBATIM
                       COMMAND "${CMAKE_COMMAND}" -E copy "${from}/${file}" "${kit}/${to}/${file}")
    list(APPEND kit_files "${kit}/${to}/${file}")
  endforeach()
  set(kit_files "${kit_files}" PARENT_SCOPE)
endfunction()
copy_to_kit("${PROJECT_SOURCE_DIR}/harness/include" include subject.hpp queue.hpp object.hpp models.hpp conditions.hpp c_subject.h bhat/detail/*.hpp)
copy_to_kit("${PROJECT_SOURCE_DIR}/harness/explore/in_subject" include/bhat/detail shim.cpp x86_step.cpp builtins.h)
copy_to_kit("${PROJECT_SOURCE_DIR}/impls/include" include *.hpp)
copy_to_kit("${CMAKE_CURRENT_SOURCE_DIR}/catalog/subjects" subjects *.cpp *.hpp)
copy_to_kit("${CMAKE_CURRENT_SOURCE_DIR}/catalog/templates" templates *.cpp)
add_custom_target(bhat_kit DEPENDS ${kit_files})

file(GLOB subjects CONFIGURE_DEPENDS catalog/subjects/*.cpp)
foreach(source IN LISTS subjects)
  cmake_path(GET source STEM name)
  bhat_add_subject(bhat_subject_${name} "${source}")
  target_link_libraries(bhat_subject_${name} PRIVATE bhat::impls)
  target_compile_definitions(bhat_subject_${name} PRIVATE BHAT_TRY_LARGE_PAYLOAD)
  set_target_properties(bhat_subject_${name} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "${kit}/subjects")
  add_dependencies(bhat_kit bhat_subject_${name})
endforeach()

# `bhat new` writes these. They are named here to be linted.
file(GLOB templates CONFIGURE_DEPENDS catalog/templates/*.cpp)
add_library(bhat_templates OBJECT EXCLUDE_FROM_ALL ${templates})
target_link_libraries(bhat_templates PRIVATE bhat::subject)
set_target_properties(bhat_templates PROPERTIES UNITY_BUILD OFF)

file(GLOB page_parts CONFIGURE_DEPENDS command/dashboard/page.html command/dashboard/style.css command/dashboard/src/*.js)
set(assemble "${CMAKE_CURRENT_SOURCE_DIR}/cmake/assemble_page.cmake")
add_custom_command(OUTPUT dashboard_page.inc DEPENDS ${page_parts} "${assemble}" VERBATIM
  COMMAND "${CMAKE_COMMAND}" -D "FOLDER=${CMAKE_CURRENT_SOURCE_DIR}/command/dashboard" -D "CHART=${BHAT_CHART_JS}"
          -D OUTPUT=dashboard_page.inc -P "${assemble}")
add_custom_target(bhat_page DEPENDS dashboard_page.inc)

bhat_add_library(bhat_reports catalog command/reports)
target_include_directories(bhat_reports PUBLIC . PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(bhat_reports PUBLIC bhat::campaign)
set_source_files_properties(command/reports/page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
add_dependencies(bhat_reports bhat_page)
bhat_needs_no_speed(bhat_reports)

bhat_add_library(bhat_cli command/bench_suite command/subcommands)
target_link_libraries(bhat_cli PUBLIC bhat_reports bhat::explore PRIVATE spdlog::spdlog benchmark::benchmark)
bhat_needs_no_speed(bhat_cli)

if(BHAT_SANITIZERS)  # They have an operator new of their own.
  add_library(bhat_huge_pages INTERFACE)
else()
  add_library(bhat_huge_pages OBJECT command/huge_pages.cpp)
endif()

# On its own, so that a commit rebuilds nothing else.
add_custom_target(bhat_commit BYPRODUCTS commit.inc VERBATIM
  COMMAND "${CMAKE_COMMAND}" -D "SOURCE=${PROJECT_SOURCE_DIR}" -D OUTPUT=commit.inc -P "${CMAKE_CURRENT_SOURCE_DIR}/cmake/name_commit.cmake")
add_library(bhat_version OBJECT command/version.cpp)
target_include_directories(bhat_version PRIVATE . "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(bhat_version PRIVATE BHAT_VERSION="${PROJECT_VERSION}")
add_dependencies(bhat_version bhat_commit)

file(GLOB arguments CONFIGURE_DEPENDS command/arguments/*.cpp)
add_library(bhat_arguments STATIC ${arguments})
# Parsing a command line needs no speed, and CLI11 takes three times as long to optimise as to compile.
target_compile_options(bhat_arguments PRIVATE -O0)
target_link_libraries(bhat_arguments PRIVATE bhat_cli CLI11::CLI11)

# The linker keeps the first copy of each inline function that it sees, which must not be an unoptimised one.
add_executable(bhat $<TARGET_OBJECTS:bhat_checkers> $<TARGET_OBJECTS:bhat_harness>)
add_executable(bhat::bhat ALIAS bhat)
target_link_libraries(bhat PRIVATE bhat_arguments bhat_huge_pages bhat_version)
set_target_properties(bhat PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(bhat bhat_kit)
