#include <bhat/impls/multi_reader.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::MultiReader, "multi-reader");
