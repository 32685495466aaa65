#pragma once

#include "http/server.hpp"
#include "http/target.hpp"
#include "store/history_file.hpp"

namespace signgate::console {

/// One request to /api/history.
struct HistoryQuery {
  enum class Form { events, ranking, csv };

  static Result<HistoryQuery> read(const http::Target& target, WallTime now);

  /// Blocks.
  http::Response answer_from(const std::filesystem::path& file) const;

  Form form = Form::events;
  store::HistoryFilter filter;
};

}  // namespace signgate::console
