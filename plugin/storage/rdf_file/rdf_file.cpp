#include "plugin/storage/rdf_file/rdf_file.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/rdf_reader.h"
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

}  // namespace

RdfFile::RdfFile(const Path& path, const char* syntax)
    : path_(files::without_links(path)),
      base_iri_(documents::file_iri(path)),
      syntax_(syntax != nullptr ? syntax : "rdfxml") {
  if (raptor_world_is_parser_name(private_world_.raptor(), syntax_.c_str()) == 0 ||
      raptor_world_is_serializer_name(private_world_.raptor(), syntax_.c_str()) == 0)
    fail("file", "Raptor cannot both read and write the format '" + syntax_ + "'");
}

Quads RdfFile::read(const Path& path, Dictionary& terms) {
  if (files::version_of(path).size == 0) return {};
  documents::Document document = documents::open_document(private_world_, documents::file_iri(path));
  document.iri = base_iri_;
  return documents::read_rdf(private_world_, std::move(document), terms, {syntax_, "file"});
}

std::optional<std::string> RdfFile::difference(const Path& path, librdf_model* model) {
  Dictionary terms;
  Quads quads = read(path, terms);
  std::vector<Triple> in_file = std::exchange(quads[no_context], {});
  for (const auto& [name, triples] : quads) {
    if (!triples.empty())
      fail("file", "'" + path_.string() + "' has named graphs, which an update would lose");
  }
  std::vector<Triple> in_model;
  for (const redland::Statement& statement : statements_of(model)) {
    in_model.push_back({redland::intern(terms, statement->subject),
                        redland::intern(terms, statement->predicate),
                        redland::intern(terms, statement->object)});
  }

  const TermId any_blank = terms.intern(Kind::Blank, "b");
  const auto is_bit = [](const Value& term) {
    return term.is(Kind::Boolean) && (term.lexical() == "0" || term.lexical() == "1");
  };
  absl::flat_hash_map<Triple, std::int64_t> surplus;
  const auto count = [&](std::vector<Triple> triples, std::int64_t each) {
    // Redland reads "1" as `true`.
    for (auto& [subject, predicate, object] : triples) {
      if (is_bit(terms[object])) object = terms.intern(Value::boolean(terms[object].lexical() == "1"));
    }
    std::ranges::sort(triples);
    triples.erase(std::unique(triples.begin(), triples.end()), triples.end());
    for (Triple triple : triples) {
      std::ranges::replace_if(triple, [&](TermId term) { return terms[term].is(Kind::Blank); }, any_blank);
      surplus[triple] += each;
    }
  };
  count(std::move(in_model), 1);
  count(std::move(in_file), -1);
  // A statement of the model's, if there is one.
  absl::erase_if(surplus, [](const auto& entry) { return entry.second == 0; });
  const auto odd = std::ranges::max_element(surplus, {}, [](const auto& entry) { return entry.second; });
  if (odd == surplus.end()) return std::nullopt;
  constexpr std::size_t most_shown = 400;
  const auto& [subject, predicate, object] = odd->first;
  return (to_turtle(terms[subject]) + " " + to_turtle(terms[predicate]) + " " + to_turtle(terms[object]))
      .substr(0, most_shown);
}

/// Raptor's serializers leave out what they cannot write, and do not notice a full disk.
void RdfFile::write(const Path& path, librdf_model* model) {
  const redland::Owned<FILE, std::fclose> file{std::fopen(path.c_str(), "wxe")};
  if (!file) files::fail_to("create", path);
  files::inherit_access(path, path_);
  raptor_world* raptor = private_world_.raptor();
  {
    const redland::Owned<raptor_serializer, raptor_free_serializer> serializer{
        made(raptor_new_serializer(raptor, syntax_.c_str()))};
    raptor_serializer_start_to_file_handle(serializer.get(), nullptr, file.get());
    for (const redland::Statement& statement : statements_of(model))
      raptor_serializer_serialize_statement(serializer.get(), statement.get());
    raptor_serializer_serialize_end(serializer.get());
  }
  if (std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0) files::fail_to("write", path);
}

void RdfFile::save(librdf_model* model, const files::Version& replaced) {
  files::require_writable(path_);
  const files::Temporary replacement(files::beside(path_, "new"));
  write(replacement.path(), model);
  try {
    private_world_.raise();
    if (const auto lost = difference(replacement.path(), model)) throw Failure("it would lose " + *lost);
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
