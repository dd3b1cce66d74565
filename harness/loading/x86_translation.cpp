// The explorer does the access, and leaves what memory held on the stack. The instruction is then run on that
// copy, and so sets its registers and flags itself.
#include "loading/x86_translation.hpp"

#include <bhat/detail/x86_step.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <regex>
#include <vector>

namespace bhat::loading {
namespace {

using abi::X86Act;

constexpr std::string_view kSuffixes = " bw l   q";  // By size.
constexpr std::size_t kStepSize = sizeof(abi::X86Step);

struct Instruction {
  bool locked = false;
  std::string mnemonic;
  std::vector<std::string> operands;
};

Instruction parse_instruction(std::string_view text) {
  Instruction parsed{.locked = text.starts_with("lock ")};
  text.remove_prefix(parsed.locked ? 5 : 0);
  parsed.mnemonic = text.substr(0, text.find(' '));
  int depth = 0;
  for (const char c : text.substr(parsed.mnemonic.size())) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (parsed.operands.empty() || (c == ',' && depth == 0)) {
      parsed.operands.emplace_back();
    } else if (c != ' ') {
      parsed.operands.back() += c;
    }
  }
  return parsed;
}

bool is_memory(const std::string& operand) {
  return !operand.starts_with('$') && (!operand.starts_with('%') || operand.find(':') != std::string::npos);
}

// 0 unless it is a general register, other than the stack pointer.
std::size_t size_of_register(const std::string& operand) {
  static const std::array<std::regex, 4> kBySize{
      std::regex("%([a-d][lh]|[sd]il|bpl|r\\d+b)"), std::regex("%([a-d]x|[sd]i|bp|r\\d+w)"),
      std::regex("%(e[a-d]x|e[sd]i|ebp|r\\d+d)"), std::regex("%(r[a-d]x|r[sd]i|rbp|r\\d+)")};
  for (std::size_t at = 0; at < kBySize.size(); ++at) {
    if (std::regex_match(operand, kBySize[at])) return std::size_t{1} << at;
  }
  return 0;
}

bool leaves_memory_alone(const Instruction& instruction) {
  static const std::regex kNever(
      "pause|nop[wlq]?|lea[wlq]?|prefetch\\w+|c[lsm]c|cltq|cltd|cqto|cwtl|ud2|j[a-z]+");
  static const std::regex kOnRegisters(
      "(mov([sz][bwlx]|abs)?|ad[dc]|s[ub]b|and|x?or|not|neg|inc|dec|cmp|test|s[ah][lr]d?|r[oc][lr]|bs[fr]|"
      "bswap|"
      "(pop|lz|tz)cnt|i?mul|i?div|xchg|xadd|bt[src]?|crc32)[bwlq]?|(set|cmov)[a-z]+");
  const auto& operands = instruction.operands;
  if (instruction.mnemonic == "rep") return operands == std::vector<std::string>{"nop"};
  if (std::regex_match(instruction.mnemonic, kNever))
    return operands.empty() || !operands[0].starts_with('*');
  return !operands.empty() && std::ranges::none_of(operands, is_memory) &&
         std::regex_match(instruction.mnemonic, kOnRegisters);
}

std::string call_step(X86Act act, std::size_t size, std::string_view operand_code, std::string_view address,
                      std::string_view afterwards) {
  return fmt::format(
      "lea -{0}(%rsp), %rsp; movq $0, (%rsp); {1}; mov %rax, 16(%rsp); lea {2}, %rax; mov %rax, 8(%rsp); "
      "mov 16(%rsp), %rax; movq ${3}, 16(%rsp); call bhat_x86_step; {4}; lea {0}(%rsp), %rsp",
      kStepSize, operand_code, address, static_cast<std::size_t>(act) + (size << 8), afterwards);
}

std::string call_step(X86Act act) { return call_step(act, 0, "", "0", ""); }

struct Meaning {
  X86Act act;
  std::string_view operand;  // If the instruction has none but its memory.
};

// Of an instruction that is named without its suffix. An update that is not locked is two accesses.
std::optional<Meaning> meaning_of(const std::string& stem, bool locked, bool memory_is_last) {
  static const std::map<std::string_view, Meaning> kUpdates{{"add", {X86Act::add}},
                                                            {"xadd", {X86Act::add}},
                                                            {"inc", {X86Act::add, "$1"}},
                                                            {"sub", {X86Act::subtract}},
                                                            {"dec", {X86Act::subtract, "$1"}},
                                                            {"and", {X86Act::bit_and}},
                                                            {"or", {X86Act::bit_or}},
                                                            {"xor", {X86Act::bit_xor}},
                                                            {"not", {X86Act::bit_xor, "$-1"}},
                                                            {"neg", {X86Act::negate, "$0"}},
                                                            {"bts", {X86Act::set_bit}},
                                                            {"btr", {X86Act::clear_bit}},
                                                            {"btc", {X86Act::flip_bit}},
                                                            {"cmpxchg", {X86Act::compare_exchange}}};
  if (stem == "xchg") return Meaning{X86Act::exchange};
  const auto update = kUpdates.find(stem);
  if (locked)
    return update != kUpdates.end() && memory_is_last ? std::optional(update->second) : std::nullopt;
  if (stem == "mov" && memory_is_last) return Meaning{X86Act::store};
  if (stem == "cmp" || stem == "test" || (!memory_is_last && (stem == "mov" || update != kUpdates.end())))
    return Meaning{X86Act::load};
  return std::nullopt;
}

std::optional<std::string> translate_access(Instruction instruction) {
  static const std::regex kNamed(
      "(mov|x?add|inc|sub|dec|and|x?or|not|neg|bt[src]|(?:cmp)?xchg|cmp|test)([bwlq]?)|(mov)[sz]([bwl])["
      "wlq]");
  std::vector<std::string>& operands = instruction.operands;
  const auto memory = std::ranges::find_if(operands, is_memory);
  if (memory == operands.end() || memory->starts_with('%') || operands.size() > 2) return std::nullopt;
  const bool on_the_stack = memory->find("(%rsp") != std::string::npos;
  const std::string address =
      on_the_stack ? fmt::format("{}{}{}", kStepSize, memory->starts_with('(') ? "" : "+", *memory) : *memory;
  if (instruction.locked && (instruction.mnemonic == "cmpxchg8b" || instruction.mnemonic == "cmpxchg16b"))
    return call_step(X86Act::compare_exchange_pair, instruction.mnemonic == "cmpxchg8b" ? 8 : 16, "", address,
                     "");

  std::smatch parts;
  if (!std::regex_match(instruction.mnemonic, parts, kNamed)) return std::nullopt;
  const std::string stem = parts.str(1) + parts.str(3);
  const std::string suffix = parts.str(2) + parts.str(4);
  const std::optional<Meaning> meaning = meaning_of(stem, instruction.locked, memory + 1 == operands.end());
  if (!meaning) return std::nullopt;
  const std::string other =
      operands.size() == 2 ? operands[memory == operands.begin() ? 1 : 0] : std::string(meaning->operand);
  const std::size_t size = suffix.empty() ? size_of_register(other) : kSuffixes.find(suffix);
  if (size == 0 || (!other.starts_with('$') && size_of_register(other) == 0)) return std::nullopt;

  *memory = "(%rsp)";
  const std::string again = fmt::format("{} {}", instruction.mnemonic, fmt::join(operands, ", "));
  // The usual quick fence. It leaves only flags, which no source can use.
  if (on_the_stack && instruction.locked && other == "$0" && (stem == "add" || stem == "or"))
    return call_step(X86Act::fence);
  return call_step(
      meaning->act, size,
      meaning->act == X86Act::load ? "" : fmt::format("mov{} {}, (%rsp)", kSuffixes[size], other), address,
      again);
}

}  // namespace

std::string x86_refusal(const std::string& instruction) {
  const std::vector<unsigned char> bytes(instruction.begin(), instruction.end());
  return fmt::format(".pushsection .rodata; 7714: .byte {}, 0; .popsection; {}; {}", fmt::join(bytes, ", "),
                     call_step(X86Act::refuse, 0, "", "7714b(%rip)", ""), instruction);
}

X86Translation translate_x86(const std::string& instruction) {
  const Instruction parsed = parse_instruction(instruction);
  if (leaves_memory_alone(parsed)) return {};
  if (instruction == "rdtsc") return {call_step(X86Act::read_clock)};
  if (instruction == "mfence") return {call_step(X86Act::fence), true};
  // On x86 they order nothing more than moves do. An lfence is mostly there for the sake of an rdtsc.
  if (instruction == "sfence") return {call_step(X86Act::store_fence), true};
  if (instruction == "lfence") return {};
  const std::optional<std::string> access = translate_access(parsed);
  return {access ? *access : x86_refusal(instruction), access.has_value()};
}

}  // namespace bhat::loading
