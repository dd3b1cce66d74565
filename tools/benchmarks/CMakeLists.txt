add_executable(bhat_benchmarks checker_benchmark.cpp recording_benchmark.cpp)
target_include_directories(bhat_benchmarks PRIVATE "${PROJECT_SOURCE_DIR}/harness")
target_link_libraries(bhat_benchmarks PRIVATE bhat_huge_pages bhat::harness bhat::impls benchmark::benchmark_main)

add_executable(bhat_simulate simulate.cpp)
target_link_libraries(bhat_simulate PRIVATE bhat_huge_pages bhat::checkers)

add_executable(bhat_simulate_collection simulate_collection.cpp)
target_link_libraries(bhat_simulate_collection PRIVATE fmt::fmt)

set_target_properties(bhat_benchmarks bhat_simulate bhat_simulate_collection PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# The script `genmc` has each tool compile these. They are named here to be linted.
add_library(bhat_genmc_programs OBJECT EXCLUDE_FROM_ALL programs/for_bhat.cpp programs/for_genmc.c)
target_compile_definitions(bhat_genmc_programs PRIVATE PROGRAM=michael_scott_queue N=3)
target_link_libraries(bhat_genmc_programs PRIVATE bhat::subject)
set_target_properties(bhat_genmc_programs PROPERTIES UNITY_BUILD OFF)
