#pragma once

#include <optional>
#include <string>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/quad_set.h"
#include "datatypes/iri.h"
#include "plugin/redland/private_world.h"
#include "plugin/storage/files/files.h"

namespace rasqal_ext::storage::rdf_file {

/// The file of a `file` store. One that is missing or empty has no statements.
class RdfFile {
 public:
  /// A null `syntax` is Redland's default.
  RdfFile(const files::Path& path, const char* syntax);

  /// The file itself, and not a link to it.
  const files::Path& path() const { return path_; }

  /// All of it, or a Failure with the line.
  Quads read(Dictionary& terms);
  /// A statement that only the file or only the model has, as far as that shows without blank nodes' labels.
  std::optional<std::string> difference_from(librdf_model* model);
  /// Replaces that version of the file in one step, once the new one has been read back whole.
  void save(librdf_model* model, const files::Version& replaced);

 private:
  void write(const files::Path& path, librdf_model* model);

  files::Path path_;
  std::string base_iri_;
  std::string syntax_;
  /// Those of the file as it was last read, which it keeps.
  Prefixes prefixes_;
  redland::PrivateWorld private_world_;
};

}  // namespace rasqal_ext::storage::rdf_file
