#pragma once

#include <functional>
#include <string>

#include "datatypes/value.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::documents {

/// Writes triples through one of Raptor's serializers.
class RdfWriter {
 public:
  RdfWriter(raptor_world* world, const std::string& syntax, raptor_iostream* output);

  void write(const Value& subject, const Value& predicate, const Value& object);
  void finish();

 private:
  raptor_world* world_;
  redland::Owned<raptor_serializer, raptor_free_serializer> serializer_;
};

std::string write_to_string(raptor_world* world, const std::string& syntax,
                            const std::function<void(RdfWriter&)>& write);

}  // namespace rasqal_ext::documents
