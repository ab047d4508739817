#pragma once

#include <optional>
#include <string>

#include "plugin/storage/files/files.h"

namespace rasqal_ext::host::roqet {

/// Where `-o` sends the result. A file stays as it was until `commit`; a device or a pipe is just written.
class OutputFile {
 public:
  explicit OutputFile(const std::string& name);

  int descriptor() const { return own_descriptor_.value_or(file_ ? file_->get() : -1); }
  bool is_stream() const { return target_.empty(); }
  void commit();

 private:
  void open_replacement();

  /// For a name such as /dev/stdout, whose file may be one that the shell appends to.
  std::optional<int> own_descriptor_;
  storage::files::Path target_;
  std::optional<storage::files::Descriptor> file_;
  /// Where the file system allows, the replacement has no name until it is whole, so a kill leaves nothing.
  std::optional<storage::files::Temporary> replacement_;
};

}  // namespace rasqal_ext::host::roqet
