// Writes a history that holds, for tools/benchmarks/files.
#include <bhat/history_file.hpp>
#include <bhat/text.hpp>

#include <iostream>

#include "simulated_history.hpp"

int main(int argc, char** argv) try {
  if (argc != 7)
    throw std::invalid_argument("usage: bhat_simulate OPERATIONS WRITERS READERS VALUES FORMAT FILE");
  const bhat::History history = bhat::benchmarks::simulate({.operations = std::stoul(argv[1]),
                                                            .readers = std::stoi(argv[3]),
                                                            .writers = std::stoi(argv[2]),
                                                            .values = std::stol(argv[4])});
  bhat::save_history(history, argv[6], bhat::parse_name<bhat::Format>(argv[5], bhat::kFormatNames, "format"));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
