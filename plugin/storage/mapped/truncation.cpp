// A whole file may be shorter than its pages, since LMDB does not write those that a transaction frees again.
// Only its list of free pages tells the two cases apart, and that must be read without the map.
#include "plugin/storage/mapped/truncation.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cstdint>

namespace rasqal_ext::storage::mapped {
namespace {

using Word = std::uint64_t;
using Half = std::uint16_t;

/// Offsets in version 1 of LMDB's format.
namespace offset {
constexpr Word page_flags = 10, end_of_slots = 12, page_body = 16;
constexpr Word page_size = 40, free_root = 80, last_page = 136, commit = 144;
constexpr Word node_flags = 4, key_size = 6, key = 8;
}  // namespace offset
constexpr Half is_branch = 1, has_own_pages = 1;
constexpr int greatest_depth = 32;

class DataFile {
 public:
  explicit DataFile(int file) : file_(file), page_size_(read<std::uint32_t>(offset::page_size)) {}

  bool is_truncated() {
    const Word latest = read<Word>(page_size_ + offset::commit) > read<Word>(offset::commit) ? page_size_ : 0;
    const Word root = read<Word>(latest + offset::free_root);
    const Word pages = read<Word>(latest + offset::last_page) + 1;
    struct stat status{};
    if (fstat(file_, &status) != 0 || has_failed_ || page_size_ == 0) return true;
    pages_present_ = static_cast<Word>(status.st_size) / page_size_;
    return pages_present_ < pages && (absent_free_pages(root, 0) != pages - pages_present_ || has_failed_);
  }

 private:
  template <class Number>
  Number read(Word place) {
    Number number = 0;
    has_failed_ |= pread(file_, &number, sizeof number, static_cast<off_t>(place)) != sizeof number;
    return number;
  }

  Word absent_free_pages(Word page, int depth) {
    if (page >= pages_present_ || depth > greatest_depth) return 0;
    const Word start = page * page_size_;
    const bool leads_to_pages = (read<Half>(start + offset::page_flags) & is_branch) != 0;
    const Word end = start + read<Half>(start + offset::end_of_slots);
    Word count = 0;
    for (Word slot = start + offset::page_body; slot < end && !has_failed_; slot += sizeof(Half)) {
      const Word node = start + read<Half>(slot);
      constexpr Word six_bytes = 0xffff'ffff'ffff;
      count +=
          leads_to_pages ? absent_free_pages(read<Word>(node) & six_bytes, depth + 1) : absent_in_list(node);
    }
    return count;
  }

  /// A list has its length, and then the pages from the highest down.
  Word absent_in_list(Word node) {
    Word list = node + offset::key + read<Half>(node + offset::key_size);
    if ((read<Half>(node + offset::node_flags) & has_own_pages) != 0)
      list = read<Word>(list) * page_size_ + offset::page_body;
    const Word length = read<Word>(list);
    Word count = 0;
    while (count < length && read<Word>(list + (count + 1) * sizeof(Word)) >= pages_present_) ++count;
    return count;
  }

  int file_;
  bool has_failed_ = false;
  Word page_size_;
  Word pages_present_ = 0;
};

}  // namespace

bool is_truncated(int file) { return DataFile(file).is_truncated(); }

}  // namespace rasqal_ext::storage::mapped
