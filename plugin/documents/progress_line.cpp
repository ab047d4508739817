#include "plugin/documents/progress_line.h"
#include "datatypes/userinfo.h"

#include <unistd.h>

#include <cstdio>

namespace rasqal_ext::documents {

ProgressLine::ProgressLine(bool is_wanted) : is_wanted_(is_wanted && isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (is_shown_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(const std::string& text) {
  is_shown_ = is_wanted_;
  if (is_shown_) std::fprintf(stderr, "\r%s\033[K", text.c_str());
}

void ProgressLine::count_bytes(const Document& document, std::uint64_t count) {
  constexpr std::uint64_t step = 8 << 20;
  bytes_ += count;
  if (bytes_ / step == (bytes_ - count) / step) return;
  const std::string iri = without_userinfo(document.iri);
  std::string text =
      "loading " + iri.substr(iri.rfind('/') + 1) + ": " + std::to_string(bytes_ >> 20) + " MB";
  if (document.size >= bytes_) {
    text += " of " + std::to_string(document.size >> 20) + " MB (" +
            std::to_string(bytes_ * 100 / document.size) + "%)";
  }
  show(text);
}

}  // namespace rasqal_ext::documents
