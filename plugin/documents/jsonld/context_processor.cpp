#include "plugin/documents/jsonld/context_processor.h"

#include <algorithm>
#include <array>

#include "plugin/documents/documents.h"
#include "plugin/documents/quad_builder.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::jsonld {
namespace {

constexpr std::size_t most_nested_remote_contexts = 32;
constexpr std::size_t most_results_kept = 1024;

/// Null if the context has no such entry. The entry is then no longer among the terms.
const Json* take(LocalContext& local, std::string_view keyword) {
  const auto taken = local.extract(keyword);
  return taken ? taken.mapped() : nullptr;
}

std::optional<std::string> string_or_null(const Json& value, const char* error) {
  if (!value.is_string() && !value.is_null()) within(value, [&] { throw Error(error); });
  return value.is_string() ? std::optional(text_of(value)) : std::nullopt;
}

void read_base(Context& result, const Json& value) {
  const Iri base = string_or_null(value, "invalid base IRI");
  if (base && !is_absolute_iri(*base) && !result.base) throw Error("invalid base IRI");
  result.base = base ? resolve_iri(result.base.value_or(""), *base) : base;
}

void read_vocabulary(Context& result, const Json& value) {
  const Iri vocabulary = string_or_null(value, "invalid vocab mapping");
  result.vocabulary = vocabulary ? expand_iri(result, *vocabulary, RelativeTo::VocabularyOrBase) : vocabulary;
}

}  // namespace

SharedContext ContextProcessor::initial() {
  const auto empty =
      std::make_shared<Context>(Context{.base = options_.base_iri, .original_base = options_.base_iri});
  return options_.linked_context.empty() ? empty : with_embedded(empty, options_.linked_context);
}

SharedContext ContextProcessor::with_embedded(const SharedContext& active, const Json& local) {
  return remembered({active, Scope::Node, nullptr, canonical_text(local)}, local, options_.base_iri);
}

SharedContext ContextProcessor::with_scoped(const SharedContext& active, const TermDefinition* term,
                                            Scope scope) {
  if (term == nullptr || term->context == nullptr) return active;
  return remembered({active, scope, term->context, {}}, *term->context, term->base_url);
}

SharedContext ContextProcessor::remembered(Key key, const Json& local, const std::string& base_url) {
  if (const auto known = results_.find(key); known != results_.end()) return known->second;
  const Scope scope = std::get<Scope>(key);
  Context result = process(*std::get<SharedContext>(key), local,
                           {.base_url = base_url,
                            .overrides_protected = scope == Scope::Property,
                            .propagates = scope != Scope::Type});
  if (results_.size() >= most_results_kept) results_.clear();
  return results_[std::move(key)] = std::make_shared<Context>(std::move(result));
}

Context ContextProcessor::process(Context result, const Json& local, Invocation invocation) {
  current_budget().check_stack();
  current_budget().tick(std::ssize(result.terms) + 1);
  if (const Json* propagates = entry(local, "@propagate"); propagates != nullptr && propagates->is_boolean())
    invocation.propagates = propagates->get<bool>();
  if (!invocation.propagates && !result.previous) result.previous = std::make_shared<Context>(result);
  for (const Json& each : items_of(local)) {
    within(each, [&] {
      if (each.is_object()) return process_definition(result, each, invocation);
      if (each.is_string()) {
        result = process_remote(std::move(result), text_of(each), invocation);
        return;
      }
      if (!each.is_null()) throw Error("invalid local context");
      const auto is_protected = [](const auto& term) { return term.second->is_protected; };
      if (!invocation.overrides_protected && std::ranges::any_of(result.terms, is_protected))
        throw Error("invalid context nullification");
      result = Context{.base = result.original_base,
                       .original_base = result.original_base,
                       .previous = invocation.propagates ? nullptr : result.previous};
    });
  }
  return result;
}

Context ContextProcessor::process_remote(Context result, const std::string& reference,
                                         const Invocation& invocation) {
  const std::string iri = resolve_iri(invocation.base_url, reference);
  if (!invocation.validates_scoped && std::ranges::count(invocation.remote_contexts, iri) != 0) return result;
  if (invocation.remote_contexts.size() >= most_nested_remote_contexts)
    throw Error("context overflow: <" + excerpt(iri) + "> includes itself, or too many others");
  const Loaded& loaded = load(reference, invocation.base_url);
  Invocation inner = invocation;
  inner.base_url = loaded.iri;
  inner.remote_contexts.push_back(iri);
  return process(std::move(result), loaded.document["@context"], std::move(inner));
}

void ContextProcessor::process_definition(Context& result, const Json& definition,
                                          const Invocation& invocation) {
  LocalContext local = with_import(definition, invocation.base_url);
  if (const Json* version = take(local, "@version"); version != nullptr && *version != 1.1)
    throw Error("invalid @version value: only JSON-LD 1.1 is read");
  if (const Json* base = take(local, "@base"); base != nullptr && invocation.remote_contexts.empty())
    read_base(result, *base);
  if (const Json* vocabulary = take(local, "@vocab")) read_vocabulary(result, *vocabulary);
  if (const Json* language = take(local, "@language"))
    result.language = string_or_null(*language, "invalid default language");
  if (const Json* direction = take(local, "@direction"); direction != nullptr && !direction->is_null()) {
    if (!is_direction(*direction)) throw Error("invalid base direction");
  }
  if (const Json* propagates = take(local, "@propagate"); propagates != nullptr && !propagates->is_boolean())
    throw Error("invalid @propagate value");
  const Json* protects = take(local, "@protected");
  if (protects != nullptr && !protects->is_boolean()) throw Error("invalid @protected value");

  const auto validate = [&](const Json& scoped) {
    try {
      process(result, scoped, {invocation.base_url, invocation.remote_contexts, true, true, false});
    } catch (const Error& cause) {
      if (std::string_view(cause.what()).starts_with("invalid scoped context")) throw;
      Error error("invalid scoped context: " + std::string(cause.what()));
      error.within = cause.within;
      throw std::move(error);
    }
  };
  TermDefiner definer(result, local,
                      {invocation.base_url, protects != nullptr && protects->get<bool>(),
                       invocation.overrides_protected, validate});
  for (const auto& [term, value] : local) {
    definer.define(term);
    const TermDefinition* defined = result.find(term);
    if (defined != nullptr && defined->is_prefix && defined->iri) add_prefix(prefixes_, term, *defined->iri);
  }
  if (result.vocabulary) add_prefix(prefixes_, "", *result.vocabulary);
}

LocalContext ContextProcessor::with_import(const Json& definition, const std::string& base_url) {
  LocalContext local;
  for (const auto& [key, value] : entries_of(definition)) local.emplace(key, &value);
  const Json* reference = take(local, "@import");
  if (reference == nullptr) return local;
  if (!reference->is_string()) throw Error("invalid @import value");
  const Json& imported = load(text_of(*reference), base_url).document["@context"];
  if (!imported.is_object()) throw Error("invalid remote context: what is imported must be one object");
  if (imported.contains("@import")) throw Error("invalid context entry: what is imported cannot import");
  for (const auto& [key, value] : entries_of(imported)) local.emplace(key, &value);
  return local;
}

const ContextProcessor::Loaded& ContextProcessor::load(const std::string& reference,
                                                       const std::string& base_url) {
  const std::string iri = resolve_iri(base_url, reference);
  const std::string name = "<" + excerpt(iri, iri.size()) + ">";
  if ((is_file_iri(iri) || !is_absolute_iri(iri)) && !(options_.is_local && is_file_iri(base_url)))
    throw Error("loading remote context failed: a remote document cannot name the file " + name);
  if (const auto known = loaded_.find(iri); known != loaded_.end()) return known->second;
  Loaded loaded;
  try {
    const RemoteContext& fetched = options_.fetch(iri);
    loaded.iri = fetched.iri;
    loaded.document = parse(fetched.text);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted& refusal) {
    throw NotPermitted("JSON-LD: loading remote context failed: " + std::string(refusal.what()) +
                           "; --context IRI=FILE supplies a copy",
                       {}, options_.base_iri);
  } catch (const Failure& failure) {
    const Place place = failure.place();
    throw Error("loading remote context failed: " + name +
                (place.line > 0 ? ", line " + std::to_string(place.line) : "") + ": " + failure.what());
  }
  if (entry(loaded.document, "@context") == nullptr)
    throw Error("invalid remote context: " + name + " has no @context");
  return loaded_[iri] = std::move(loaded);
}

}  // namespace rasqal_ext::documents::jsonld
