#include <bhat/impls/faulty/rdcss_two_steps.hpp>

#include "rdcss.hpp"

struct TwoSteps : bhat::specified::RdcssCells<bhat::impls::faulty::RdcssTwoSteps, TwoSteps> {};
BHAT_OBJECT(TwoSteps, "rdcss-faulty");
