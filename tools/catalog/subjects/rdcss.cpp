#include "rdcss.hpp"

BHAT_OBJECT(bhat::specified::Rdcss<>, "rdcss");
