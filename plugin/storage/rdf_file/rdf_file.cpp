#include "plugin/storage/rdf_file/rdf_file.h"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/graph_difference.h"
#include "plugin/documents/raptor/reader.h"
#include "plugin/documents/rdf_loader.h"
#include "plugin/documents/rdf_writer.h"
#include "plugin/redland/exact_booleans.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::rdf_file {
namespace {

using files::Path;
using redland::made;

/// In order, so that a small change makes a small difference to the file.
std::vector<redland::Statement> statements_of(librdf_model* model) {
  const redland::ExactBooleans booleans(librdf_storage_get_world(librdf_model_get_storage(model)));
  std::vector<redland::Statement> statements;
  const redland::Stream all{made(librdf_model_as_stream(model))};
  for (; librdf_stream_end(all.get()) == 0; librdf_stream_next(all.get())) {
    current_budget().tick(16);
    statements.emplace_back(made(librdf_new_statement_from_statement(librdf_stream_get_object(all.get()))));
  }
  std::ranges::stable_sort(statements, [](const redland::Statement& a, const redland::Statement& b) {
    return raptor_statement_compare(a.get(), b.get()) < 0;
  });
  return statements;
}

std::optional<std::string> difference(Dictionary& terms, librdf_model* model, std::vector<Triple> in_file) {
  std::vector<Triple> in_model;
  for (const redland::Statement& statement : statements_of(model)) {
    in_model.push_back({redland::intern(terms, statement->subject),
                        redland::intern(terms, statement->predicate),
                        redland::intern(terms, statement->object)});
  }
  // Redland reads "1" as `true`.
  for (std::vector<Triple>* triples : {&in_model, &in_file}) {
    for (auto& [subject, predicate, object] : *triples) {
      if (terms[object].is(Kind::Boolean)) object = terms.intern(terms[object].canonical());
    }
  }
  return documents::difference(terms, std::move(in_model), std::move(in_file));
}

}  // namespace

RdfFile::RdfFile(const Path& path, const char* syntax)
    : path_(files::without_links(path)),
      base_iri_(documents::file_iri(path)),
      syntax_(syntax != nullptr ? syntax : "rdfxml") {
  if (raptor_world_is_parser_name(private_world_.raptor(), syntax_.c_str()) == 0 ||
      raptor_world_is_serializer_name(private_world_.raptor(), syntax_.c_str()) == 0)
    fail("file", "Raptor cannot both read and write the format '" + syntax_ + "'");
}

Quads RdfFile::read(Dictionary& terms) {
  if (files::version_of(path_).size == 0) return {};
  documents::Document document = documents::open_document(documents::file_iri(path_));
  document.iri = base_iri_;
  documents::RdfLoader loader(private_world_);
  Quads quads = loader.read(std::move(document), terms, {syntax_, "file"});
  prefixes_ = loader.prefixes();
  return quads;
}

std::optional<std::string> RdfFile::difference_from(librdf_model* model) {
  Dictionary terms;
  Quads quads = read(terms);
  std::vector<Triple> in_file = std::exchange(quads[no_context], {});
  for (const auto& [name, triples] : quads) {
    if (!triples.empty())
      fail("file", "'" + path_.string() + "' has named graphs, which an update would lose");
  }
  return difference(terms, model, std::move(in_file));
}

void RdfFile::write(const Path& path, librdf_model* model) {
  const redland::Owned<FILE, std::fclose> file{std::fopen(path.c_str(), "wxe")};
  if (!file) files::fail_to("create", path);
  files::inherit_access(path, path_);
  documents::RdfWriter writer(private_world_,
                              {syntax_, prefixes_, [&](std::string_view text) {
                                 if (std::fwrite(text.data(), 1, text.size(), file.get()) != text.size())
                                   files::fail_to("write", path);
                               }});
  for (const redland::Statement& statement : statements_of(model)) {
    writer.write(redland::as_written(statement->subject), redland::as_written(statement->predicate),
                 redland::as_written(statement->object), {});
  }
  writer.finish();
  if (std::fflush(file.get()) != 0) files::fail_to("write", path);
}

void RdfFile::save(librdf_model* model, const files::Version& replaced) {
  files::require_writable(path_);
  const files::Temporary replacement(files::beside(path_, "new"));
  try {
    write(replacement.path(), model);
    // It is Redland that will open the file next.
    Dictionary terms;
    QuadCollector saved(terms);
    documents::QuadBuilder builder(saved, "file");
    documents::raptor::read_as_redland_does(private_world_, syntax_, documents::file_iri(replacement.path()),
                                            base_iri_, builder);
    if (const auto lost = difference(terms, model, documents::flattened(std::move(saved.quads))))
      throw Failure("it would lose " + *lost);
  } catch (const StoreFailure&) {
    throw;
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    fail("file", "the update cannot be saved as " + syntax_ + ": " + failure.what());
  }
  files::sync(replacement.path());
  // Stock Redland takes no lock.
  if (files::version_of(path_) != replaced) fail("file", changed_since_read);
  files::rename(replacement.path(), path_);
  try {
    files::sync_folder_of(path_);
  } catch (const StoreFailure& failure) {
    fail("file", "the update is saved, but may not outlast a power cut: " + std::string(failure.what()));
  }
}

}  // namespace rasqal_ext::storage::rdf_file
