bhat_add_library(bhat_checkers . basics contract formats history keys linear queue search set stack witness zones)
add_library(bhat::checkers ALIAS bhat_checkers)
target_compile_features(bhat_checkers PUBLIC cxx_std_20)
target_include_directories(bhat_checkers PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE .)
target_link_libraries(bhat_checkers
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE simdjson::simdjson PkgConfig::xxhash PkgConfig::zstd ZLIB::ZLIB Threads::Threads)
