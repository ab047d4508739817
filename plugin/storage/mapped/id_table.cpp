#include "plugin/storage/mapped/id_table.h"

#include <sys/mman.h>

#include "datatypes/graph/huge_pages.h"

namespace rasqal_ext::storage::mapped {

ZeroPages::~ZeroPages() {
  if (start_ != nullptr) munmap(start_, size_);
}

void ZeroPages::map(std::size_t size) {
  // The kernel aligns a multiple of this for huge pages.
  constexpr std::size_t huge_page = 2 << 20;
  size_ = size > huge_page / 2 ? (size + huge_page - 1) / huge_page * huge_page : size;
  void* start =
      mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) return;
  start_ = start;
  prefer_huge_pages({static_cast<std::byte*>(start), size_});
}

}  // namespace rasqal_ext::storage::mapped
