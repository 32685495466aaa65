#include "store/history_file.hpp"

#include "base/json.hpp"
#include "base/scalar.hpp"

namespace signgate::store {
namespace {

// A number for each parameter, as bind_filter() gives them.
constexpr std::string_view filtered =
    "FROM events WHERE at >= ?1 AND at <= ?2 AND (?3 = '' OR event = ?3) AND (?4 = '' OR "
    "instr(lower(name || ' ' || device || ' ' || text || ' ' || detail), lower(?4)) > 0) AND "
    "iif(?5 = '', event NOT GLOB 'due*', instr(name, ?5) > 0 OR event IN ('started', 'stopped', "
    "'due_retired', 'due_lost'))";

void bind_filter(const Statement& statement, const HistoryFilter& filter) {
  sqlite3_bind_int64(statement.get(), 1,
                     filter.since ? unix_milliseconds(*filter.since) : INT64_MIN);
  sqlite3_bind_int64(statement.get(), 2,
                     filter.until ? unix_milliseconds(*filter.until) : INT64_MAX);
  bind_text(statement.get(), 3, filter.event);
  bind_text(statement.get(), 4, filter.words);
  bind_text(statement.get(), 5, filter.roll_call);
}

std::string uri_of(const std::filesystem::path& file) {
  std::string uri = "file:";
  for (const unsigned char letter : file.string()) uri += fmt::format("%{:02X}", letter);
  return uri;
}

}  // namespace

Result<WallTime> read_past_time(std::string_view typed, WallTime now) {
  constexpr Duration century = 24h * 36'500;
  if (const auto ago = read_duration(typed)) return now - std::min(*ago, century);
  if (const auto time = read_date_time(typed)) return *time;
  return bad_argument("{} is no time; write 8h, 7d, 2026-12-24 or 2026-12-24T06:00", quote(typed));
}

Result<HistoryFile> HistoryFile::connect(const std::string& uri, int flags) {
  auto sql = Connection::open(uri, flags | SQLITE_OPEN_URI, 1s);
  if (!sql) return fail(sql.error());
  return sql->execute("PRAGMA cache_size = -128")
      .and_then([&] { return sql->format(format_version); })
      .map([&](int) { return HistoryFile(std::move(*sql)); });
}

Result<HistoryFile> HistoryFile::open(const std::filesystem::path& file) {
  std::error_code ignored;  // opening the file reports it
  std::filesystem::create_directories(file.parent_path(), ignored);
  auto opened = connect(uri_of(file), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  if (!opened) return opened;
  // Without a sync for each write: a power cut may cost the last events, but spares the disk.
  const auto prepared = opened->sql_.execute(fmt::format(
      "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
      "PRAGMA wal_autocheckpoint = 128; PRAGMA journal_size_limit = 524288;"
      "CREATE TABLE IF NOT EXISTS events (number INTEGER PRIMARY KEY, at INTEGER NOT NULL, event "
      "TEXT, name TEXT, device TEXT, text TEXT, priority TEXT, detail TEXT, seconds REAL);"
      "CREATE INDEX IF NOT EXISTS events_by_time ON events (at); PRAGMA user_version = {}",
      format_version));
  if (!prepared) return fail(prepared.error());
  return opened;
}

Result<HistoryFile> HistoryFile::open_to_read(const std::filesystem::path& file) {
  auto opened = connect(uri_of(file), SQLITE_OPEN_READONLY);
  // Reading makes a WAL beside the file, which not everybody may. If it has none, nobody is
  // writing.
  std::error_code ignored;
  if (opened || std::filesystem::exists(file.string() + "-wal", ignored)) return opened;
  return connect(uri_of(file) + "?immutable=1", SQLITE_OPEN_READONLY);
}

Result<> HistoryFile::append(std::span<const Event> events) {
  if (auto begun = sql_.execute("BEGIN IMMEDIATE"); !begun) return begun;
  const Statement insert = sql_.prepare("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)");
  const auto put = [&](const Event& event) {
    sqlite3_reset(insert.get());
    sqlite3_bind_int64(insert.get(), 1, unix_milliseconds(event.at));
    int index = 2;
    for (const std::string* text :
         {&event.event, &event.name, &event.device, &event.text, &event.priority, &event.detail}) {
      bind_text(insert.get(), index, *text);
      ++index;
    }
    if (event.seconds) {
      sqlite3_bind_double(insert.get(), index, *event.seconds);
    } else {
      sqlite3_bind_null(insert.get(), index);
    }
    return sqlite3_step(insert.get()) == SQLITE_DONE;
  };
  Result<> written =
      insert && std::ranges::all_of(events, put) ? sql_.execute("COMMIT") : sql_.failure();
  if (!written) (void)sql_.execute("ROLLBACK");
  return written;
}

Result<> HistoryFile::prune(WallTime oldest, WallTime now, std::size_t most_bytes) {
  // In steps, so that the WAL stays small.
  const auto drop = [&](const std::string& which) {
    return sql_
        .execute(fmt::format(
            "DELETE FROM events WHERE number IN (SELECT number FROM events {} LIMIT 500)", which))
        .map([&] { return sql_.rows_changed() > 0; });
  };
  Result<bool> dropped = true;
  while (dropped && *dropped) {
    const auto bytes = sql_.query(
        "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, "
        "pragma_freelist_count, pragma_page_size");
    if (!bytes) return fail(bytes.error());
    dropped = drop(
        std::stoull(*bytes) > most_bytes
            ? "ORDER BY number"
            : fmt::format("WHERE at < {0} AND number < ifnull((SELECT number FROM events NOT "
                          "INDEXED WHERE at BETWEEN {0} AND {1} ORDER BY number LIMIT 1), {2})",
                          unix_milliseconds(oldest), unix_milliseconds(now), INT64_MAX));
  }
  return dropped.and_then([&](bool) { return sql_.execute("PRAGMA incremental_vacuum"); });
}

Result<std::vector<std::pair<std::int64_t, Event>>> HistoryFile::select(
    const HistoryFilter& filter, const std::string& rest) const {
  const Statement select = sql_.prepare(fmt::format("SELECT * {} {}", filtered, rest));
  if (!select) return sql_.failure();
  bind_filter(select, filter);
  std::vector<std::pair<std::int64_t, Event>> events;
  const Result<> read = sql_.for_each_row(select, [&] {
    Event event{from_unix_milliseconds(sqlite3_column_int64(select.get(), 1)),
                column(select, 2),
                column(select, 3),
                column(select, 4),
                column(select, 5),
                column(select, 6),
                column(select, 7)};
    if (sqlite3_column_type(select.get(), 8) != SQLITE_NULL)
      event.seconds = sqlite3_column_double(select.get(), 8);
    events.emplace_back(sqlite3_column_int64(select.get(), 0), std::move(event));
  });
  if (!read) return fail(read.error());
  return events;
}

Result<> HistoryFile::read(const HistoryFilter& filter, std::optional<int> most,
                           const std::function<bool(const Event&)>& visit) const {
  constexpr std::size_t page_length = 1000;
  const auto newest = sql_.query("SELECT ifnull(max(number), 0) FROM events");
  if (!newest) return fail(newest.error());
  HistoryFilter rest = filter;
  std::string behind_last;
  const auto go_behind = [&](const std::pair<std::int64_t, Event>& last) {
    rest.since = last.second.at;
    behind_last = fmt::format("AND (at > ?1 OR number > {})", last.first);
  };
  if (most) {
    const auto left_out = select(
        filter, fmt::format("AND number <= {} ORDER BY at DESC, number DESC LIMIT 1 OFFSET {}",
                            *newest, *most));
    if (!left_out) return fail(left_out.error());
    if (!left_out->empty()) go_behind(left_out->front());
  }
  while (true) {
    const auto page = select(rest, fmt::format("{} AND number <= {} ORDER BY at, number LIMIT {}",
                                               behind_last, *newest, page_length));
    if (!page) return fail(page.error());
    for (const auto& row : *page) {
      if (!visit(row.second)) return {};
    }
    if (page->size() < page_length) return {};
    go_behind(page->back());
  }
}

Result<Json> HistoryFile::ranking(const HistoryFilter& filter) const {
  HistoryFilter of_alarms = filter;
  of_alarms.event.clear();
  Json ranking;
  for (const auto& [list, order] :
       {std::pair("most_frequent", "times"), std::pair("longest", "total")}) {
    // With max(number) selected, SQLite takes `text` from that row, which is the newest.
    const std::string sql = fmt::format(
        "SELECT name, text, times, total FROM (SELECT name, text, max(number), sum(event = "
        "'raised') AS times, "
        "total(iif(event = 'cleared', seconds, 0)) AS total {0} AND event IN ('raised', 'cleared') "
        "GROUP BY name) WHERE {1} > 0 ORDER BY {1} DESC, name LIMIT 10",
        filtered, order);
    const Statement select = sql_.prepare(sql);
    if (!select) return sql_.failure();
    bind_filter(select, of_alarms);
    Json rows = Json::array();
    const Result<> read = sql_.for_each_row(select, [&] {
      rows.push_back({{"name", column(select, 0)},
                      {"text", column(select, 1)},
                      {"times", sqlite3_column_int(select.get(), 2)},
                      {"seconds", sqlite3_column_double(select.get(), 3)}});
    });
    if (!read) return fail(read.error());
    ranking[list] = std::move(rows);
  }
  return ranking;
}

}  // namespace signgate::store
