#pragma once

#include <absl/container/flat_hash_map.h>

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ldscript/context.h"
#include "plugin/documents/rdf_loader.h"
#include "plugin/engine/attachments.h"
#include "plugin/storage/dataset.h"

namespace rasqal_ext::engine {

class PlanInUse;
class Program;

/// What FROM and FROM NAMED do.
enum class FromClause {
  Chooses,       ///< among the store's graphs; like stock Redland, it does nothing if the store can have none
  Loads,         ///< also the graphs that the dataset lacks, as in stock Rasqal
  LeftToSource,  ///< an application's triples source reads the clauses itself
};

/// What an execution borrows from its world and its host.
struct Environment {
  redland::PrivateWorld& private_world;
  documents::RdfLoader& loader;
  ldscript::Library& library;
  ldscript::QueryCompiler& queries;
  storage::Session& session;
  FromClause from = FromClause::Chooses;
};

/// One run of one request: its data, its interpreter state and its plans.
class Execution final : public ldscript::DataAccess {
 public:
  /// Where patterns are matched.
  struct Scope {
    const storage::Dataset* dataset;
    std::shared_ptr<Graph> graph;
  };

  /// Makes a scope the current one while it lives.
  class Entered {
   public:
    Entered(Execution& execution, const Scope& scope)
        : execution_(execution), outer_(std::exchange(execution.scope_, &scope)) {}
    ~Entered() { execution_.scope_ = outer_; }
    Entered(const Entered&) = delete;
    Entered& operator=(const Entered&) = delete;

   private:
    Execution& execution_;
    const Scope* outer_;
  };

  Execution(Budget& budget, Environment environment, const ldscript::Script* script,
            ldscript::RunOptions options);
  ~Execution() override;

  static Execution& of(ldscript::Context& context) { return static_cast<Execution&>(context.data()); }

  ldscript::Context& context() { return context_; }
  Attachments& attachments() { return attachments_; }
  Budget& budget() const { return budget_; }
  const Environment& environment() const { return environment_; }
  const Scope& scope() const { return *scope_; }
  const Rights& rights() const { return confinement_ != nullptr ? *confinement_ : context_.options().rights; }
  /// Runs `body` with these rights instead. Without Right::Update it may change no graph, not even its own.
  void confine(const Rights& rights, absl::FunctionRef<void()> body);
  /// How often the request has changed a graph. Caches use it through DataVersion.
  std::uint64_t changes() const { return changes_; }
  void warn(const std::string& message, Place place = {}) const { context_.options().warn(message, place); }

  /// Lets the request see a graph beside the store's, as part of the default graph for `no_context`.
  void add_to_dataset(TermId name, std::shared_ptr<Graph> graph);
  /// Runs `body` on the dataset that a query's FROM clauses ask for.
  bool on_dataset(const syntax::DatasetClause& clause, absl::FunctionRef<bool()> body);
  /// What FROM or USING asks for.
  storage::Dataset dataset_for(const syntax::DatasetClause& clause);
  /// Reads a document with blank nodes of its own, if the request may reach it.
  void read_rdf(std::string_view iri, QuadSink& sink, TermId graph = no_context);
  std::chrono::steady_clock::duration time_spent_loading() const { return loading_; }

  /// The query's prefixes, and then those of the documents that were read.
  Prefixes output_prefixes() const;
  std::string serialize(const Quads& quads, std::string_view syntax, Prefixes prefixes);

  using Plans = std::vector<std::shared_ptr<PlanInUse>>;
  /// The plans that are kept for a program.
  Plans& plans_of(const Program& program);

  Dictionary& terms() override { return terms_; }
  std::shared_ptr<Graph> current_graph() override { return scope_->graph; }
  TermId name_of(const Graph& whole, const Triple& triple) override;
  void focus(std::shared_ptr<Graph> graph, absl::FunctionRef<void()> body) override;
  void will_change(const Graph& graph) override;
  std::vector<Triple> load(std::string_view iri) override;
  std::string read(std::string_view iri) override;
  std::string serialize(std::span<const Triple> triples, std::string_view syntax) override;
  ldscript::QueryCompiler& queries() override { return environment_.queries; }

 private:
  /// Whether a query's FROM clauses apply. If not, the user may get a warning.
  bool heeds(const syntax::DatasetClause& clause);
  bool names_a_loaded_graph(const syntax::DatasetClause& clause);
  std::shared_ptr<Graph> graph_named_by_from(const Value& name);

  Budget& budget_;
  Environment environment_;
  Dictionary& terms_;
  storage::Dataset base_;
  Scope outermost_;
  const Scope* scope_ = &outermost_;
  const Rights* confinement_ = nullptr;
  std::uint64_t changes_ = 0;
  bool has_warned_of_from_ = false;
  std::map<TermId, std::shared_ptr<Graph>> documents_;
  std::chrono::steady_clock::duration loading_{};
  ldscript::Context context_;
  absl::flat_hash_map<const Program*, Plans> plans_;
  Attachments attachments_;
};

}  // namespace rasqal_ext::engine
