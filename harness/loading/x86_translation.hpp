#pragma once

#include <string>

namespace bhat::loading {

/// An instruction in AT&T syntax, as code that lets the explorer make its memory access.
struct X86Translation {
  std::string code;            ///< Empty if the instruction can stay as it is.
  bool orders_memory = false;  ///< So the source counts on x86's memory model.
};

/// `instruction` has single spaces, and any prefix before it. One that cannot be modelled gets `x86_refusal`.
X86Translation translate_x86(const std::string& instruction);

/// Code that ends the exploration if a thread comes to the instruction.
std::string x86_refusal(const std::string& instruction);

}  // namespace bhat::loading
