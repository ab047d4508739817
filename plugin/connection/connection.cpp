#include "plugin/connection/connection.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "plugin/connection/row_speller.h"
#include "plugin/languages/languages.h"
#include "plugin/languages/sparql/compiled.h"
#include "plugin/storage/endpoint.h"

namespace rasqal_ext::connection {
namespace {

using languages::Signature;
using Form = Signature::Form;

Rights rights_of(const Signature& signature, Rights rights) {
  if (!signature.may_update)
    rights.deny(Right::Update, "this language is read-only; updates run as sparql11-update or ldscript");
  return rights;
}

ldscript::RunOptions run_options(const Signature& signature, const RequestOptions& options) {
  Prefixes prefixes = signature.predeclared_prefixes;
  prefixes.insert(prefixes.end(), signature.prefixes.begin(), signature.prefixes.end());
  return {.base_iri = signature.base_iri,
          .prefixes = std::move(prefixes),
          .random_seed = options.random_seed,
          .blank_labeller = signature.may_update ? nullptr : options.blank_labeller,
          .trace_errors = options.trace_errors,
          .warn = options.warn,
          .rights = options.rights};
}

void begin_graph(RowWriter& writer) { writer.begin(std::array<std::string, 3>{"s", "p", "o"}); }

}  // namespace

Connection::Parts::Parts(const engine::PlanOptions& planning)
    : engine{private_world, planning}, queries(languages::sparql::new_query_compiler(engine)) {
  languages::add_language_functions(engine, library);
}

Connection::Connection(const engine::PlanOptions& planning) : parts_(std::make_unique<Parts>(planning)) {}

Connection::~Connection() {
  try {
    // A library's definitions may be nested too deeply for the host's stack.
    Budget budget;
    new_coroutine(budget, [this] { parts_ = nullptr; })->resume();
  } catch (const std::exception&) {
    parts_ = nullptr;
  }
}

std::unique_ptr<Coroutine> Connection::new_coroutine(Budget& budget, std::function<void()> body) {
  return std::make_unique<Coroutine>(spare_stack_, CurrentQuery{&budget, &datatypes}, std::move(body));
}

languages::CompileContext Connection::compile_context(const RequestOptions& options) {
  const auto read_text = [this, rights = options.rights](std::string_view iri) {
    documents::require_access(rights, iri);
    return documents::read_text(iri);
  };
  languages::CompileContext context{engine(), library(), queries(), read_text, options.warn};
  if (options.loader) context.local_copies = options.loader->settings().local_copies;
  return context;
}

void Connection::execute(std::string_view language, std::string_view text,
                         const std::shared_ptr<storage::Store>& store, const RequestOptions& options,
                         RowWriter& writer) {
  Budget budget(options.limits);
  new_coroutine(budget, [&] {
    const std::unique_ptr<const languages::Request> request =
        languages::language_named(language).prepare(compile_context(options), text, documents::file_iri(""));
    RequestRun(*this, store, request->signature(), request->script(), options).answer(*request, {}, writer);
  })->resume();
}

RequestRun::RequestRun(Connection& connection, const std::shared_ptr<storage::Store>& store,
                       const Signature& signature, const ldscript::Script* script,
                       const RequestOptions& options)
    : loader_(options.loader ? options.loader
                             : std::make_shared<documents::RdfLoader>(
                                   connection.private_world(), documents::LoadSettings{}, options.rights)),
      session_(store, {.default_context = options.default_context,
                       .rights = rights_of(signature, options.rights),
                       .will_write = signature.form == Form::Update || options.expects_changes}),
      execution_(current_budget(),
                 {.private_world = connection.private_world(),
                  .loader = *loader_,
                  .library = connection.library(),
                  .queries = connection.queries(),
                  .session = session_,
                  .from = options.from},
                 script, run_options(signature, options)) {
  if (session_.endpoint() != nullptr && connection.engine().options.explains) session_.endpoint()->explain();
}

void RequestRun::answer(const languages::Request& request, const engine::Invocation& invocation,
                        RowWriter& writer) {
  const Signature& signature = request.signature();
  const engine::Bindings none;
  const engine::Bindings& bindings = invocation.bindings != nullptr ? *invocation.bindings : none;
  if (invocation.distinct && !signature.applies_modifiers)
    throw Failure("only a SPARQL query can be made DISTINCT");
  for (const auto& [name, value] : bindings) {
    if (!request.has_variable(name)) throw Failure("the query has no variable ?" + name + " to bind");
  }
  if (request.script() != nullptr) execution_.context().publish(*request.script());

  const bool has_rows = signature.form != Form::Ask && signature.form != Form::Update;
  if (has_rows) signature.form == Form::Select ? writer.begin(signature.columns) : begin_graph(writer);
  const algebra::Window left_to_apply =
      signature.applies_modifiers ? algebra::Window{} : invocation.window.value_or(signature.window);
  RowSpeller spelled(session_.spellings(), signature, bindings);
  std::uint64_t seen = 0;
  request.run(execution_, invocation, [&](Arguments values) {
    if (++seen <= left_to_apply.offset) return true;
    return has_rows && left_to_apply.limit != 0U && writer.row(spelled(values)) &&
           left_to_apply.limit != seen - left_to_apply.offset;
  });
  if (session_.endpoint() != nullptr && session_.endpoint()->may_have_split_blanks())
    execution_.warn(documents::split_blanks_warning("the endpoint"));
  session_.commit();

  if (has_rows) {
    writer.end();
  } else if (signature.form == Form::Update && execution_.environment().from == engine::FromClause::Loads) {
    write_dataset(writer);
  } else {
    writer.boolean(signature.form == Form::Update || seen != 0);
  }
}

void RequestRun::write_dataset(RowWriter& writer) {
  const Dictionary& terms = execution_.terms();
  std::vector<TermId> names = session_.state().contexts();
  names.insert(names.begin(), no_context);
  begin_graph(writer);
  std::ignore = std::ranges::all_of(names, [&](TermId name) {
    return session_.graph(name)->for_each({}, [&](const Triple& triple) {
      const std::array row{terms[triple[0]], terms[triple[1]], terms[triple[2]], terms[name]};
      return writer.row(std::span(row).first(name == no_context ? 3 : 4));
    });
  });
  writer.end();
}

}  // namespace rasqal_ext::connection
