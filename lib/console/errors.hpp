#pragma once

#include "http/message.hpp"
#include "text/search.hpp"

namespace signgate::console {

inline Error no_such_thing() { return {ErrorCode::bad_topic, "there is no such thing here"}; }

inline http::Response response_for(const Error& error) {
  switch (error.code) {
    case ErrorCode::not_allowed: return http::error_response(403, error);
    case ErrorCode::bad_topic: return http::error_response(404, error);
    case ErrorCode::expired: return http::error_response(409, error);
    case ErrorCode::io_error:
    case ErrorCode::queue_full: return http::error_response(503, error);
    default: return http::error_response(400, error);
  }
}

/// The query's `search`, unless it is too long.
inline Result<std::string> search_in(const http::Target& target) {
  std::string words = target.text("search");
  if (words.size() <= text::Search::longest) return words;
  return bad_argument("a search takes at most {} bytes", text::Search::longest);
}

}  // namespace signgate::console
