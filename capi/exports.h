/* Each Go file with an export includes this file. It is no part of the interface. */
#ifndef ADAPTIVEBC_EXPORTS_H
#define ADAPTIVEBC_EXPORTS_H

/* With the header in view, the C compiler rejects an export whose signature differs from it. */
#include "adaptivebc.h"

/* Go has no const, so an export can match a const parameter of the header only through a typedef. */
typedef const adaptivebc_problem const_problem;
typedef const adaptivebc_goal const_goal;
typedef const adaptivebc_selection const_selection;
typedef const int32_t const_int32;
typedef const double const_double;

/* On Windows cgo marks its declarations dllexport, and Clang warns because the header's
 * declarations are not so marked. */
#if defined(_WIN32) && defined(__clang__)
#pragma clang diagnostic ignored "-Wdll-attribute-on-redeclaration"
#endif

#endif
