#include "datatypes/graph/huge_pages.h"

#include <sys/mman.h>

#include <memory>

namespace rasqal_ext {

void prefer_huge_pages(std::span<std::byte> untouched) {
  constexpr std::size_t huge_page = 2 << 20;
  void* start = untouched.data();
  std::size_t size = untouched.size();
  // It is only advice, so a refusal changes nothing.
  if (std::align(huge_page, huge_page, start, size) != nullptr)
    madvise(start, size - size % huge_page, MADV_HUGEPAGE);
}

}  // namespace rasqal_ext
