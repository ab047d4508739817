#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "datatypes/limits/rights.h"
#include "plugin/documents/text_reader.h"
#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents {

/// Throws NotPermitted unless the request may read files or use the network, whichever the IRI needs.
void require_access(const Rights& rights, std::string_view iri);

struct Document {
  std::string iri;
  ByteSource bytes;
  std::string media_type;  ///< as the server gave it
  std::uint64_t size = 0;  ///< 0 when unknown
};

bool is_file_iri(std::string_view iri);
std::string file_iri(const std::string& path);

/// Opens a `file:` IRI, or downloads any other. A name without a scheme is a file that is missing.
Document open_document(redland::PrivateWorld& private_world, std::string_view iri);
/// The whole text as checked UTF-8. A Failure names the document.
std::string read_text(redland::PrivateWorld& private_world, std::string_view iri);

/// A web client that gives up when the running query is cancelled or out of time.
redland::Owned<raptor_www, raptor_free_www> new_web_client(redland::PrivateWorld& private_world);

/// Runs `body`, and makes the Failure that it throws name `iri` as its source.
template <class Body>
auto attributed_to(std::string_view iri, Body body) {
  try {
    return body();
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted&) {
    throw;
  } catch (const Failure& failure) {
    if (!failure.source().empty()) throw;
    throw Failure(failure.what(), failure.place(), std::string(iri));
  }
}

}  // namespace rasqal_ext::documents
