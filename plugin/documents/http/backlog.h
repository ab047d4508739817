#pragma once

#include <cstdio>
#include <span>
#include <string>
#include <string_view>

#include "plugin/documents/byte_source.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::documents::http {

/// The bytes that have arrived and are not read yet: the older in a file without a name, the newer in memory.
class Backlog {
 public:
  bool is_empty() const { return file_taken_ == file_size_ && memory_taken_ == memory_.size(); }
  /// Whether it holds in memory as much as it should.
  bool is_full() const { return memory_.size() - memory_taken_ >= 4 * chunk_size; }
  void add(std::string_view bytes);
  /// Moves what is in memory to the file.
  void spill();
  std::size_t take(std::span<char> buffer);

 private:
  redland::Owned<FILE, std::fclose> file_;
  off_t file_size_ = 0;
  off_t file_taken_ = 0;
  std::string memory_;
  std::size_t memory_taken_ = 0;
};

}  // namespace rasqal_ext::documents::http
