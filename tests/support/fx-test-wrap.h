/* Standing between the program and GLib, with the linker's --wrap. */
#pragma once

/* Declares real_NAME(), and wrap_NAME(), which the program calls in place of NAME(). */
#define FX_WRAP(type, name, ...)                           \
  type real_##name (__VA_ARGS__) __asm__("__real_" #name); \
  type wrap_##name (__VA_ARGS__) __asm__("__wrap_" #name)

/* What comes before the first comes before what follows the second, if they are given the same address. */
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define FX_HAPPENS_BEFORE(address) __tsan_release ((void *) (address))
#define FX_HAPPENS_AFTER(address) __tsan_acquire ((void *) (address))
#else
#define FX_HAPPENS_BEFORE(address) ((void) (address))
#define FX_HAPPENS_AFTER(address) ((void) (address))
#endif
