#pragma once

#include <optional>
#include <string>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/quad_set.h"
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
  Quads read(Dictionary& terms) { return read(path_, terms); }
  /// A statement that only the file or only the model has, as far as that shows without blank nodes' labels.
  std::optional<std::string> difference_from(librdf_model* model) { return difference(path_, model); }
  /// Replaces that version of the file in one step, once the new one has been read back whole.
  void save(librdf_model* model, const files::Version& replaced);

 private:
  Quads read(const files::Path& path, Dictionary& terms);
  std::optional<std::string> difference(const files::Path& path, librdf_model* model);
  void write(const files::Path& path, librdf_model* model);

  files::Path path_;
  std::string base_iri_;
  std::string syntax_;
  redland::PrivateWorld private_world_;
};

}  // namespace rasqal_ext::storage::rdf_file
