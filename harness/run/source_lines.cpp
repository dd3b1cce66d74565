#include "run/source_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "loading/debug_file.hpp"

namespace bhat::run {

std::vector<SourceLines::Frame> SourceLines::frames_of(const recording::Stack& stack) {
  std::vector<Frame> frames;
  std::vector<Frame> bare;
  for (const std::uintptr_t address :
       std::span(stack.addresses).first(std::min(stack.depth, stack.addresses.size()))) {
    const auto module =
        std::ranges::find_if(modules_, [&](const loading::Module& one) { return one.holds(address); });
    if (module == modules_.end()) continue;
    const std::filesystem::path path = module->file.get();
    std::shared_ptr<loading::DebugFile>& file = files_[module->base];
    if (!file) file = std::make_shared<loading::DebugFile>(path);
    const std::vector<loading::DebugFile::Frame> inlined = file->frames_at(address - module->base);
    if (inlined.empty())
      bare.push_back({"", fmt::format("{}+{:#x}", path.filename().string(), address - module->base)});
    for (const loading::DebugFile::Frame& frame : inlined) {
      if (frame.is_users) frames.push_back({frame.function, fmt::format("{}:{}", frame.file, frame.line)});
    }
  }
  return frames.empty() ? bare : frames;
}

std::string SourceLines::where(const recording::Stack& stack) {
  const std::vector<Frame> frames = frames_of(stack);
  if (frames.empty()) return "";
  const auto file_of = [](const Frame& frame) { return frame.where.substr(0, frame.where.rfind(':')); };
  const auto caller = std::ranges::find_if(frames, [&](const Frame& frame) {
    return !frame.function.empty() && file_of(frame) != file_of(frames[0]);
  });
  return frames[0].where + (caller != frames.end() ? ", from " + caller->where : "");
}

}  // namespace bhat::run
