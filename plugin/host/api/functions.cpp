#include <cstdlib>
#include <string>
#include <vector>

#include "datatypes/iri.h"
#include "datatypes/vocabulary.h"
#include "plugin/host/api/boundary.h"
#include "plugin/redland/terms.h"

using namespace rasqal_ext;
using host::required;
using host::with_world;
using host::World;

namespace {

std::string absolute_iri(const char* iri) {
  if (!is_absolute_iri(required(iri, "iri")))
    throw Failure("'" + std::string(iri) + "' is not an absolute IRI");
  return iri;
}

Function::Body calling(raptor_world* world, rasqal_ext_function_handler handler, std::shared_ptr<void> data) {
  return [world, handler, data = std::move(data)](CallContext&, Arguments arguments) {
    std::vector<redland::Node> nodes;
    std::vector<raptor_term*> lent;
    for (const Value& argument : arguments)
      lent.push_back(nodes.emplace_back(redland::to_node(world, argument)).get());
    const redland::Node result{handler(data.get(), world, lent.data(), static_cast<int>(lent.size()))};
    return result ? redland::to_value(*result) : Value::error("the application's function gave no value");
  };
}

Function cast_to(const std::string& iri, const CustomDatatype& datatype) {
  const auto cast = [iri, canonical = datatype.canonical](CallContext&, Arguments arguments) {
    const std::optional<std::string> form =
        arguments[0].is_literal() ? canonical(arguments[0].lexical()) : std::nullopt;
    return form ? Value::literal(*form, iri)
                : Value::error("the argument is not a lexical form of the datatype");
  };
  return {.iri = iri, .arity = {1, 1}, .body = cast, .description = "Casts to the application's datatype."};
}

}  // namespace

int rasqal_ext_register_function(rasqal_world* world, const char* iri, int least, int most,
                                 rasqal_ext_function_handler handler, void* user_data,
                                 rasqal_ext_free_handler free_handler) {
  return with_world(world, [&](World& state) {
    std::shared_ptr<void> data = host::owned_user_data(user_data, free_handler);
    if (least < 0 || (most >= 0 && most < least))
      throw Failure("no number of arguments is between 'least' and 'most'");
    state.connection().library().registry().add(
        {.iri = absolute_iri(iri),
         .arity = {static_cast<std::size_t>(least), most < 0 ? Arity::any : static_cast<std::size_t>(most)},
         .body = calling(rasqal_world_get_raptor(world), required(handler, "handler"), std::move(data)),
         .description = "The application's own.",
         .pure = false});
  });
}

int rasqal_ext_register_datatype(rasqal_world* world, const char* iri, rasqal_ext_canonical_handler canonical,
                                 rasqal_ext_compare_handler compare, void* user_data,
                                 rasqal_ext_free_handler free_handler) {
  return with_world(world, [&](World& state) {
    const std::shared_ptr<void> data = host::owned_user_data(user_data, free_handler);
    const std::string name = absolute_iri(iri);
    if (name.starts_with(ns::xsd.iri) && state.connection().library().registry().find(name) != nullptr) {
      throw Failure("<" + name + "> is a built-in datatype");
    }
    CustomDatatype datatype;
    datatype.canonical = [data, handler = required(canonical, "canonical")](std::string_view lexical) {
      const redland::Owned<char, std::free> form{handler(data.get(), std::string(lexical).c_str())};
      return form ? std::optional<std::string>(form.get()) : std::nullopt;
    };
    if (compare != nullptr) {
      datatype.compare = [data, compare](std::string_view a, std::string_view b) -> std::partial_ordering {
        return compare(data.get(), std::string(a).c_str(), std::string(b).c_str()) <=> 0;
      };
    }
    state.connection().library().registry().add(cast_to(name, datatype));
    state.connection().datatypes[name] = std::move(datatype);
  });
}

int rasqal_ext_load_library(rasqal_world* world, const char* file) {
  return with_world(world,
                    [&](World& state) { state.run([&] { state.load_library(required(file, "file")); }); });
}

int rasqal_ext_load_library_from_string(rasqal_world* world, const char* text, const char* base_iri) {
  return with_world(world, [&](World& state) {
    state.run([&] {
      state.load_library_text(required(text, "text"),
                              base_iri != nullptr ? base_iri : documents::file_iri(""));
    });
  });
}

int rasqal_ext_list_functions(rasqal_world* world, rasqal_ext_description_handler handler, void* user_data) {
  return with_world(world, [&](World& state) {
    for (const Function& function : state.connection().library().registry().all()) {
      const std::string name = short_name(function.iri);
      const rasqal_ext_function_description description{
          function.iri.c_str(),
          name.c_str(),
          static_cast<int>(function.arity.least),
          function.arity.most == Arity::any ? -1 : static_cast<int>(function.arity.most),
          function.description.c_str(),
          function.example.c_str(),
          function.result.c_str()};
      required(handler, "handler")(user_data, &description);
    }
  });
}
