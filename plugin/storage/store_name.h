#pragma once

#include <string>

namespace rasqal_ext::storage {

/// What `--store` is given.
struct StoreName {
  /// TYPE:NAME[:OPTIONS]; or URL[:OPTIONS], for `sparql`; or a path: that of a sqlite file, or else of a
  /// `mapped` folder.
  static StoreName parse(const std::string& specification);

  std::string type, name, options;
};

}  // namespace rasqal_ext::storage
