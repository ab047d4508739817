#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "plugin/documents/documents.h"
#include "plugin/documents/jsonld/read_options.h"
#include "plugin/documents/quad_builder.h"
#include "plugin/documents/text_reader.h"
#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents {

/// What the host has chosen for all the documents of a request.
struct LoadSettings {
  /// Whether the bad lines of N-Triples and N-Quads are skipped.
  bool is_lenient = false;
  /// IRIs, and the files to read in their place. One that ends in `/` has a folder.
  std::vector<std::pair<std::string, std::string>> local_copies;
  /// Tells the user of data that was left out by their own wish, or by the rules of its syntax.
  std::function<void(const std::string& message)> notify = [](const std::string&) {};
  /// Whether a terminal on standard error gets a line that counts while a large document is read.
  bool shows_progress = false;
};

struct ReadOptions {
  std::string syntax;         ///< `jsonld` or a parser of Raptor's; empty to tell by the document
  std::string blank_prefix;   ///< keeps this document's blank nodes apart from all others
  TermId graph = no_context;  ///< for the statements that name none
};

/// Reads the RDF documents of one request.
class RdfLoader {
 public:
  /// The rights are for the contexts that JSON-LD names.
  explicit RdfLoader(redland::PrivateWorld& private_world, LoadSettings settings = {}, Rights rights = {})
      : private_world_(private_world), settings_(std::move(settings)), rights_(rights) {}

  /// Its local copy, which needs no right, or else the document itself.
  Document open(const std::string& iri, const Rights& rights, const char* accepted = rdf_media_types);
  /// All of the document, or a Failure with its IRI, line and column.
  void read(Document document, QuadSink& sink, const ReadOptions& options);
  Quads read(Document document, Dictionary& terms, const ReadOptions& options);

  const LoadSettings& settings() const { return settings_; }
  /// Those that the documents so far have declared.
  const Prefixes& prefixes() const { return prefixes_; }
  /// The one with which a document was first read; null if it was not.
  const std::string* blank_prefix_of(const std::string& iri) const;

 private:
  void read(const Document& document, std::string_view syntax, Text text, QuadBuilder& builder);
  void read_turtle(const Document& document, std::string_view syntax, Text text, QuadBuilder& builder) const;
  void read_page(const Document& document, std::string_view syntax, Text text, QuadBuilder& builder);
  void read_json_ld(const Document& document, std::string_view text, jsonld::ReadOptions options,
                    QuadBuilder& builder);
  const jsonld::RemoteContext& context(const std::string& iri);

  redland::PrivateWorld& private_world_;
  LoadSettings settings_;
  Rights rights_;
  std::map<std::string, jsonld::RemoteContext> contexts_;
  Prefixes prefixes_;
  std::map<std::string, std::string> blank_prefixes_;
};

}  // namespace rasqal_ext::documents
