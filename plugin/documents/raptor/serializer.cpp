#include "plugin/documents/raptor/serializer.h"

#include <algorithm>

#include "datatypes/lexical.h"
#include "datatypes/string_types.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents::raptor {
namespace {

using redland::made;

/// XML keeps some names for itself, and Raptor makes up `ns0`, `ns1` and so on.
bool suits_xml(std::string_view name, std::string_view iri) {
  const bool is_made_up = name.starts_with("ns") && std::ranges::all_of(name.substr(2), is_ascii_digit);
  const bool is_reserved = equal_ignoring_ascii_case(name.substr(0, 3), "xml") || name == ns::rdf.prefix ||
                           iri == ns::rdf.iri || iri.starts_with("http://www.w3.org/XML/") ||
                           iri.ends_with("/xmlns/");
  return (name.empty() || is_colonless_name(name)) && !is_made_up && !is_reserved &&
         is_well_formed_iri(iri) && is_ascii(iri);
}

}  // namespace

Serializer::Serializer(redland::PrivateWorld& private_world, const std::string& syntax,
                       const Prefixes& prefixes)
    : private_world_(private_world),
      serializer_(raptor_new_serializer(private_world.raptor(), syntax.c_str())) {
  if (!serializer_) throw Failure("there is no serializer named '" + syntax + "'");
  static constexpr auto append = [](void* state, const void* bytes, std::size_t size, std::size_t count) {
    auto& self = *static_cast<Serializer*>(state);
    self.private_world_.shield([&] { self.text.append(static_cast<const char*>(bytes), size * count); });
    return static_cast<int>(count);
  };
  static constexpr raptor_iostream_handler handler{.version = 2,
                                                   .write_byte =
                                                       [](void* state, int byte) {
                                                         const auto character = static_cast<char>(byte);
                                                         return append(state, &character, 1, 1) - 1;
                                                       },
                                                   .write_bytes = append};
  stream_.reset(made(raptor_new_iostream_from_handler(private_world.raptor(), this, &handler)));
  for (const auto& [name, iri] : prefixes) {
    if (!suits_xml(name, iri)) continue;
    raptor_serializer_set_namespace(serializer_.get(), redland::new_uri(private_world.raptor(), iri).get(),
                                    name.empty() ? nullptr : redland::bytes(name));
  }
  check(raptor_serializer_start_to_iostream(serializer_.get(), nullptr, stream_.get()));
}

void Serializer::write(const Statement& statement) {
  raptor_world* world = private_world_.raptor();
  const redland::Statement raptors{made(raptor_new_statement(world))};
  raptors->subject = redland::to_node(world, statement.subject).release();
  raptors->predicate = redland::to_node(world, statement.predicate).release();
  raptors->object = redland::to_node(world, statement.object).release();
  check(raptor_serializer_serialize_statement(serializer_.get(), raptors.get()));
}

void Serializer::finish() { check(raptor_serializer_serialize_end(serializer_.get())); }

void Serializer::check(int status) {
  private_world_.raise();
  if (status != 0) throw Failure("Raptor's serializer has failed");
}

}  // namespace rasqal_ext::documents::raptor
