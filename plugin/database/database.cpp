#include <algorithm>
#include <cstdio>
#include <cstring>
#include <optional>
#include <ranges>

#include "ldscript/interpreter/procedure.h"
#include "ldscript/syntax/term_parser.h"
#include "plugin/database/graph_requests.h"
#include "plugin/database/running_answer.h"
#include "plugin/documents/format_names.h"
#include "plugin/host/hooks.h"
#include "plugin/languages/languages.h"

namespace rasqal_ext::database {
namespace {

void tell_owner(const std::string& message) { std::fprintf(stderr, "roqet-ext: %s\n", message.c_str()); }

void declare(Prefixes& prefixes, const std::string& name, const std::string& iri) {
  const auto known = std::ranges::find(prefixes, name, &Prefixes::value_type::first);
  if (known != prefixes.end()) prefixes.erase(known);
  prefixes.emplace_back(name, iri);
}

class OpenDatabase final : public Database {
 public:
  void open(const Options& options) override try {
    if (const std::string mismatch = host::version_mismatch(); !mismatch.empty()) throw Failure(mismatch);
    if (host::is_disabled()) throw Failure("RASQAL_EXT_DISABLE is set");
    is_owners_ = options.users == Options::Users::Owner;
    settings_ = host::Settings::from_environment({.timeout_ms = options.timeout_ms,
                                                  .memory_bytes = options.memory_bytes,
                                                  .threads = is_owners_ ? 0U : 1U});
    if (!settings_.mistake.empty()) throw Failure(settings_.mistake);
    rights_ = settings_.rights(!options.has_network);
    if (!options.allows_updates) rights_.deny(Right::Update, "this server is read-only; see --allow-updates");
    pool_.emplace(settings_, !is_owners_, Caller{.warn = tell_owner});
    open_data(options.sources);
    if (is_owners_) return;
    rights_.deny(Right::Files, "a request to this server cannot read files");
    rights_.deny(Right::Network, "a request to this server cannot reach the network");
    rights_.deny(Right::Publish, "a request to this server cannot publish definitions");
  } catch (...) {
    rethrow_as_error(Error::Kind::Failure);
  }

  bool is_persistent() const override { return !data_->is_files(); }
  bool default_graph_is_union() const override { return data_->default_context() == every_context; }

  std::unique_ptr<Answer> ask(Request request) override try {
    const languages::Language& language = languages::language_named(request.language);
    syntax::DatasetClause dataset;
    std::ranges::transform(request.default_graphs, std::back_inserter(dataset.default_graphs), iri_of_graph);
    std::ranges::transform(request.named_graphs, std::back_inserter(dataset.named_graphs), iri_of_graph);
    if (request.base_iri.empty()) request.base_iri = documents::file_iri("");
    ConnectionPool::Lease lease = lease_for(request.caller, request.explains);
    lease->wear += request.text.size();

    Job job = new_job();
    if (request.read_only_because != nullptr)
      job.options.rights.deny(Right::Update, request.read_only_because);
    if (request.timeout_ms) job.options.limits.timeout_ms = *request.timeout_ms;
    job.options.expects_changes = !is_owners_;
    // Only the constructor below calls it.
    job.prepare = [&](languages::CompileContext context) {
      if (is_owners_) context.prompt = {prefixes_, true};
      context.dataset = dataset;
      std::unique_ptr<const languages::Request> prepared =
          language.prepare(context, request.text, request.base_iri);
      const languages::Signature& signature = prepared->signature();
      if (!dataset.empty() && (!signature.applies_modifiers || signature.only_defines))
        throw Failure("only a SPARQL query or update can be given graphs to use");
      return prepared;
    };
    return std::make_unique<RunningAnswer>(std::move(lease), std::move(job));
  } catch (...) {
    rethrow_as_error(Error::Kind::Mistake, request.text);
  }

  std::unique_ptr<Answer> read_graph(const std::string& graph, Caller caller) override {
    return answer_of(caller, [&](const languages::CompileContext&) { return new_graph_reading(graph); });
  }

  bool change_graph(const GraphChange& change) override {
    bool was_there = false;
    answer_of(change.caller, [&](const languages::CompileContext&) {
      return new_graph_changing(change, was_there);
    })->read();
    return was_there;
  }

  std::size_t load(const Source& source, const Caller& caller) override {
    std::size_t statements = 0;
    answer_of(caller, [&](const languages::CompileContext&) {
      return new_loading(source, statements);
    })->read();
    return statements;
  }

  Pairs languages() const override {
    Pairs all;
    for (const languages::Language& language : languages::all_languages())
      all.emplace_back(language.name, language.label);
    return all;
  }

  Pairs prefixes() const override {
    Pairs all(prefixes_.rbegin(), prefixes_.rend());
    for (const auto& known : std::views::reverse(syntax::predeclared_prefixes())) {
      if (std::ranges::count(all, known.first, &Pairs::value_type::first) == 0) all.push_back(known);
    }
    return all;
  }

  std::vector<FunctionEntry> functions() override {
    const ConnectionPool::Lease lease = pool_->take();
    const ldscript::Library& library = lease->connection.library();
    std::vector<FunctionEntry> all;
    for (const Function& function : library.registry().all()) {
      const auto [least, most] = function.arity;
      all.push_back({function.iri, short_name(function.iri), least,
                     most != Arity::any ? std::optional(most) : std::nullopt, function.description,
                     function.example, function.result});
    }
    for (const std::string& iri : library.published().iris()) {
      const auto [least, most] = std::ranges::minmax(library.published().arities(iri));
      all.push_back({iri, short_name(iri), least, most, "Defined in LDScript."});
    }
    return all;
  }

  std::string format_named(std::string_view name) const override { return documents::format_named(name); }

 private:
  documents::LoadSettings load_settings() const {
    return {settings_.lenient, settings_.contexts, tell_owner, is_owners_};
  }

  /// The limits are for requests. This has all the time, the memory and the cores.
  void open_data(const std::vector<Source>& sources) {
    const ConnectionPool::Lease lease = pool_->take();
    documents::LoadSettings loading = load_settings();
    loading.shows_progress = true;
    documents::RdfLoader loader(lease->connection.private_world(), loading, rights_);
    Limits limits = settings_.limits;
    limits.timeout_ms = limits.memory_bytes = 0;
    if (!is_owners_) limits.threads = 0;
    Budget budget(limits);
    const auto body = [&] { data_.emplace(settings_, sources, loader, rights_, rights_.has(Right::Update)); };
    lease->connection.new_coroutine(budget, body)->resume();
    adopt(loader.prefixes());
  }

  /// The data's prefixes never change the meaning of a name, and rank last.
  void adopt(const Prefixes& of_data) {
    for (const auto& prefix : of_data) {
      if (std::ranges::count(prefixes_, prefix.first, &Prefixes::value_type::first) == 0)
        prefixes_.insert(prefixes_.begin(), prefix);
    }
  }

  void keep_declarations(const languages::Request& request, const documents::RdfLoader& loader) {
    for (const auto& [name, iri] : request.signature().prefixes) declare(prefixes_, name, iri);
    adopt(loader.prefixes());
    // A template's functions are its own settings, such as st:process.
    if (request.script() != nullptr && !request.signature().is_text) request.script()->publish(true);
  }

  ConnectionPool::Lease lease_for(const Caller& caller, bool explains) {
    ConnectionPool::Lease lease = pool_->take();
    lease->caller = caller;
    engine::Engine& engine = lease->connection.engine();
    engine.options.explains = engine.options.counts_rows = explains;
    engine.programs_explained = 0;
    return lease;
  }

  Job new_job() {
    Job job{.data = *data_,
            .options = {.rights = rights_,
                        .limits = settings_.limits,
                        .default_context = data_->default_context(),
                        .trace_errors = settings_.trace_errors},
            .loading = load_settings(),
            .output_prefixes = {prefixes_.rbegin(), prefixes_.rend()}};
    if (!is_owners_) return job;
    if (data_->is_files()) job.options.from = engine::FromClause::Loads;
    job.keep = std::bind_front(&OpenDatabase::keep_declarations, this);
    return job;
  }

  std::unique_ptr<Answer> answer_of(const Caller& caller, decltype(Job::prepare) prepare) try {
    Job job = new_job();
    job.prepare = std::move(prepare);
    return std::make_unique<RunningAnswer>(lease_for(caller, false), std::move(job));
  } catch (...) {
    rethrow_as_error(Error::Kind::Failure);
  }

  bool is_owners_ = true;
  host::Settings settings_;
  Rights rights_;
  std::optional<ConnectionPool> pool_;
  std::optional<Data> data_;
  /// In the order of declaration, so a later one outranks an earlier one.
  Prefixes prefixes_;
};

}  // namespace
}  // namespace rasqal_ext::database

void* rasqal_ext_private_database(const char* version) {
  using namespace rasqal_ext::database;
  if (version == nullptr || std::strcmp(version, RASQAL_EXT_VERSION) != 0) return nullptr;
  return static_cast<Database*>(new (std::nothrow) OpenDatabase);
}
