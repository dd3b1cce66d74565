add_library(bhat_checkers STATIC
  check.cpp
  formats/binary_reader.cpp
  formats/binary_writer.cpp
  formats/chunks.cpp
  formats/files.cpp
  formats/history_file.cpp
  formats/input.cpp
  formats/json_reader.cpp
  formats/json_writer.cpp
  history/coverage.cpp
  history/history.cpp
  history/value.cpp
  linear/conflict.cpp
  linear/explain.cpp
  linear/linear.cpp
  linear/numbering.cpp
  linear/sweep.cpp
  witness/text.cpp
  witness/verdict.cpp
  witness/verdict_json.cpp
  witness/witness_text.cpp)
add_library(bhat::checkers ALIAS bhat_checkers)
target_compile_features(bhat_checkers PUBLIC cxx_std_20)
target_include_directories(bhat_checkers PUBLIC include PRIVATE .)
target_link_libraries(bhat_checkers
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE simdjson::simdjson PkgConfig::xxhash PkgConfig::zstd)
