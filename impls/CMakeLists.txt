add_library(bhat_impls INTERFACE)
add_library(bhat::impls ALIAS bhat_impls)
target_compile_features(bhat_impls INTERFACE cxx_std_17)
target_include_directories(bhat_impls INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
