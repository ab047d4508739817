#include "plugin/documents/http/backlog.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "datatypes/failure.h"

namespace rasqal_ext::documents::http {
namespace {

[[noreturn]] void refuse_file() {
  throw Failure("the reply cannot be kept in a temporary file: " + std::generic_category().message(errno));
}

}  // namespace

void Backlog::add(std::string_view bytes) {
  memory_.erase(0, std::exchange(memory_taken_, 0));
  memory_.append(bytes);
}

void Backlog::spill() {
  const std::string_view unread = std::string_view(memory_).substr(memory_taken_);
  if (!file_) file_.reset(std::tmpfile());
  if (!file_ || std::fwrite(unread.data(), unread.size(), 1, file_.get()) != 1 ||
      std::fflush(file_.get()) != 0)
    refuse_file();
  file_size_ += std::ssize(unread);
  memory_taken_ = memory_.size();
}

std::size_t Backlog::take(std::span<char> buffer) {
  if (file_taken_ < file_size_) {
    const auto wanted = std::min(buffer.size(), static_cast<std::size_t>(file_size_ - file_taken_));
    const ssize_t count = pread(fileno(file_.get()), buffer.data(), wanted, file_taken_);
    if (count <= 0) refuse_file();
    file_taken_ += count;
    return static_cast<std::size_t>(count);
  }
  const std::size_t count = memory_.copy(buffer.data(), buffer.size(), memory_taken_);
  memory_taken_ += count;
  return count;
}

}  // namespace rasqal_ext::documents::http
