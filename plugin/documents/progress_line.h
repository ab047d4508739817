#pragma once

#include <cstdint>
#include <string>

#include "plugin/documents/document.h"

namespace rasqal_ext::documents {

/// A line that says how far long work is, if standard error is a terminal. It is wiped at the end.
class ProgressLine {
 public:
  explicit ProgressLine(bool is_wanted);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(const std::string& text);
  /// So many more of the document have been read. A small one shows nothing.
  void count_bytes(const Document& document, std::uint64_t count);

 private:
  bool is_wanted_;
  bool is_shown_ = false;
  std::uint64_t bytes_ = 0;
};

}  // namespace rasqal_ext::documents
