/* Preloaded before AddressSanitizer into hosts that were built without it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

void __asan_unpoison_memory_region(const volatile void* start, size_t size);

/* This library is initialised first. Otherwise the sanitizer would start inside p11-kit's call of
 * newlocale(), and leave the locale's lock held for good. */
__attribute__((constructor)) static void start_the_sanitizer(void) {
  void* volatile first = malloc(1);
  free(first);
}

static size_t bytes_to_end_of_mapping(const void* address) {
  FILE* maps = fopen("/proc/self/maps", "r");
  if (!maps) abort();
  uintptr_t end = 0;
  /* NOLINTNEXTLINE(bugprone-unchecked-string-to-number-conversion): an address fits */
  while (fscanf(maps, "%*x-%" SCNxPTR "%*[^\n]", &end) == 1 && end <= (uintptr_t)address) continue;
  fclose(maps);
  return end - (uintptr_t)address;
}

/* The sanitizer forgets the frames that an exception leaves, but only up to 64 MB of them. */
void __cxa_throw(void* exception, void* type, void (*destroy)(void*)) {
  void (*next)(void*, void*, void (*)(void*)) = NULL;
  *(void**)&next = dlsym(RTLD_NEXT, "__cxa_throw");
  const void* frame = __builtin_frame_address(0);
  __asan_unpoison_memory_region(frame, bytes_to_end_of_mapping(frame));
  next(exception, type, destroy);
}

/* Each clean-up on the way out marks its own frame again, and then calls this. */
void __asan_handle_no_return(void) {
  static void (*next)(void);
  if (!next) *(void**)&next = dlsym(RTLD_NEXT, "__asan_handle_no_return");
  __asan_unpoison_memory_region(__builtin_frame_address(0), 4096);
  next();
}
