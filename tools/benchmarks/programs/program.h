/* The one that PROGRAM names. */
#pragma once

#define QUOTED(name) #name
#define HEADER_OF(name) QUOTED(name.h)
#include HEADER_OF(PROGRAM)
