#pragma once

#include <string>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents::raptor {

/// One of Raptor's serializers, which writes into a string. What it logs as an error is thrown.
class Serializer {
 public:
  Serializer(redland::PrivateWorld& private_world, const std::string& syntax, const Prefixes& prefixes);
  Serializer(const Serializer&) = delete;
  Serializer& operator=(const Serializer&) = delete;

  void write(const Statement& statement);
  void finish();

  /// What has been written. Its owner may take it away at any time.
  std::string text;

 private:
  void check(int status);

  redland::PrivateWorld& private_world_;
  redland::Owned<raptor_iostream, raptor_free_iostream> stream_;
  redland::Owned<raptor_serializer, raptor_free_serializer> serializer_;
};

}  // namespace rasqal_ext::documents::raptor
