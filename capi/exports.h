/* What each file with an export includes. This is no part of the interface. */
#ifndef ADAPTIVEBC_EXPORTS_H
#define ADAPTIVEBC_EXPORTS_H

/* With the header in view, the C compiler rejects an export whose signature differs from it. */
#include "adaptivebc.h"

/* Go has no const. */
typedef const adaptivebc_problem const_problem;
typedef const adaptivebc_goal const_goal;
typedef const adaptivebc_selection const_selection;
typedef const int32_t const_int32;
typedef const double const_double;

/* On Windows cgo marks its declarations dllexport, which the header's are not. */
#if defined(_WIN32) && defined(__clang__)
#pragma clang diagnostic ignored "-Wdll-attribute-on-redeclaration"
#endif

#endif
