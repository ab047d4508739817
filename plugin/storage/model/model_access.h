#pragma once

#include <memory>
#include <vector>

#include "plugin/storage/model/model_reader.h"

namespace rasqal_ext::storage {

/// The calls into librdf for one model, in term ids. What the store logs as an error is thrown.
class ModelAccess final : public ModelReader {
 public:
  /// One stored statement, with its object as the store spells it.
  struct Copy {
    TermId context;
    redland::Node object;
  };

  using ModelReader::ModelReader;

  std::unique_ptr<Scan> scan(TermId context, const Triple& pattern) override;
  std::vector<TermId> contexts() override;
  std::vector<TermId> contexts_of(const Triple& triple) override;
  Triple intern(const librdf_statement& statement) override;

  std::vector<Copy> copies_of(const Triple& triple);
  Copy new_copy(TermId context, const Triple& triple) { return {context, node(triple[2])}; }
  void add(const Triple& triple, const Copy& copy);
  void remove(const Triple& triple, const Copy& copy);
  void sync();

 private:
  class Call;
  class StreamScan;

  redland::Node node(TermId term);
  redland::Statement statement(const Triple& triple, const raptor_term* object);
  std::vector<redland::Node> spellings(TermId object);
  std::vector<TermId> listed_contexts();
  std::vector<TermId> contexts_of_statements();
  TermId context_of(librdf_stream* stream);
};

}  // namespace rasqal_ext::storage
