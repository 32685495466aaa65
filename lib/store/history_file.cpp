#include "store/history_file.hpp"

#include "base/scalar.hpp"
#include "text/search.hpp"

namespace signgate::store {
namespace {

// A number for each parameter, as bind_filter() gives them.
constexpr std::string_view filtered =
    "at >= ?1 AND at <= ?2 AND (?3 = '' OR event = ?3) AND "
    "iif(?5 = '', event NOT GLOB 'due*', instr(name, ?5) > 0 OR event IN ('started', 'stopped', "
    "'due_retired', 'due_lost')) AND "
    "(?4 = '' OR is_found(?4, name, device, text, detail, \"by\", zone))";

/// The SQL function is_found(search, six texts).
void is_found(sqlite3_context* context, int /*count*/, sqlite3_value** values) {
  const auto at = [&](int index) {
    const auto* bytes = static_cast<const char*>(sqlite3_value_blob(values[index]));
    return bytes != nullptr ? std::string_view(bytes, sqlite3_value_bytes(values[index])) : "";
  };
  const auto search_in_row = [&](const text::Search& search) {
    sqlite3_result_int(context,
                       search.is_found_in({at(1), at(2), at(3), at(4), at(5), at(6)}) ? 1 : 0);
  };
  if (const void* kept = sqlite3_get_auxdata(context, 0))
    return search_in_row(*static_cast<const text::Search*>(kept));
  auto search = std::make_unique<text::Search>(at(0));
  search_in_row(*search);
  sqlite3_set_auxdata(context, 0, search.release(),
                      [](void* it) { delete static_cast<text::Search*>(it); });
}

/// Into an event that has been used before, so that a million rows need no new memory.
void read_row(const Statement& row, Event& event) {
  event.at = from_unix_milliseconds(sqlite3_column_int64(row.get(), 1));
  event.event = column_view(row, 2);
  event.name = column_view(row, 3);
  event.device = column_view(row, 4);
  event.text = column_view(row, 5);
  event.priority = column_view(row, 6);
  event.detail = column_view(row, 7);
  event.seconds.reset();
  if (sqlite3_column_type(row.get(), 8) != SQLITE_NULL)
    event.seconds = sqlite3_column_double(row.get(), 8);
  event.by = column_view(row, 9);
  event.zone = column_view(row, 10);
}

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

Result<> HistoryFilter::set_period(std::string_view typed_since, std::string_view typed_until,
                                   WallTime now) {
  for (const auto& [typed, bound] : {std::pair(typed_since, &since), {typed_until, &until}}) {
    if (typed.empty()) continue;
    const auto time = read_past_time(typed, now);
    if (!time) return fail(time.error());
    *bound = *time;
  }
  if (since && until && until < since) return bad_argument("the period ends before it begins");
  return {};
}

Result<HistoryFile> HistoryFile::connect(const std::string& uri, int flags) {
  auto sql = Connection::open(uri, flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, 1s);
  if (!sql) return fail(sql.error());
  sqlite3_create_function(sql->handle(), "is_found", 7, SQLITE_UTF8 | SQLITE_DETERMINISTIC, nullptr,
                          is_found, nullptr, nullptr);
  return sql->execute("PRAGMA cache_size = -128")
      .and_then([&] { return sql->format(format_version); })
      .map([&](int format) { return HistoryFile(std::move(*sql), format); });
}

const char* HistoryFile::table() const {
  return format_ == 1 ? "(SELECT *, NULL AS \"by\", NULL AS zone FROM events)" : "events";
}

Result<HistoryFile> HistoryFile::open(const std::filesystem::path& file) {
  std::error_code ignored;  // opening the file reports it
  std::filesystem::create_directories(file.parent_path(), ignored);
  auto opened = connect(uri_of(file), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  if (!opened) return opened;
  // Without a sync for each write: a power cut may cost the last events, but spares the disk.
  std::string steps =
      "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
      "PRAGMA wal_autocheckpoint = 128; PRAGMA journal_size_limit = 524288; BEGIN IMMEDIATE;"
      "CREATE TABLE IF NOT EXISTS events (number INTEGER PRIMARY KEY, at INTEGER NOT NULL, event "
      "TEXT, name TEXT, device TEXT, text TEXT, priority TEXT, detail TEXT, seconds REAL);"
      "CREATE INDEX IF NOT EXISTS events_by_time ON events (at);";
  if (opened->format_ < 2)
    steps += "ALTER TABLE events ADD COLUMN \"by\" TEXT; ALTER TABLE events ADD COLUMN zone TEXT;";
  const auto prepared = opened->sql_.execute(
      fmt::format("{} PRAGMA user_version = {}; COMMIT", steps, format_version));
  opened->format_ = format_version;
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
  const Statement insert =
      sql_.prepare("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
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
    bind_text(insert.get(), index + 1, event.by);
    bind_text(insert.get(), index + 2, event.zone);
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
  const Statement select =
      sql_.prepare(fmt::format("SELECT * FROM {} WHERE {} {}", table(), filtered, rest));
  if (!select) return sql_.failure();
  bind_filter(select, filter);
  std::vector<std::pair<std::int64_t, Event>> events;
  const Result<> read = sql_.for_each_row(select, [&] {
    read_row(select, events.emplace_back(sqlite3_column_int64(select.get(), 0), Event()).second);
  });
  if (!read) return fail(read.error());
  return events;
}

Result<> HistoryFile::start(Place& place) const {
  if (place.newest) return {};
  return sql_.query("SELECT ifnull(max(number), 0) FROM events").map([&](const std::string& it) {
    place.newest = std::stoll(it);
  });
}

Result<std::vector<Event>> HistoryFile::read_page(const HistoryFilter& filter, Place& place) const {
  constexpr std::size_t page_length = 1000;
  if (const auto started = start(place); !started) return fail(started.error());
  HistoryFilter rest = filter;
  if (place.at) rest.since = place.at;
  auto rows = select(
      rest,
      fmt::format("AND (at > ?1 OR number > {}) AND number <= {} ORDER BY at, number LIMIT {}",
                  place.number, *place.newest, page_length));
  if (!rows) return fail(rows.error());
  place.is_at_end = rows->size() < page_length;
  std::vector<Event> events;
  for (auto& [number, event] : *rows) {
    place.at = event.at;
    place.number = number;
    events.push_back(std::move(event));
  }
  return events;
}

Result<> HistoryFile::read(const HistoryFilter& filter, std::optional<int> most,
                           const std::function<bool(const Event&)>& visit) const {
  Place place;
  if (auto started = start(place); !started) return started;
  if (most) {
    const auto left_out = select(
        filter, fmt::format("AND number <= {} ORDER BY at DESC, number DESC LIMIT 1 OFFSET {}",
                            *place.newest, *most));
    if (!left_out) return fail(left_out.error());
    for (const auto& [number, event] : *left_out) place = {place.newest, event.at, number};
  }
  while (!place.is_at_end) {
    const auto page = read_page(filter, place);
    if (!page) return fail(page.error());
    if (!std::ranges::all_of(*page, visit)) break;
  }
  return {};
}

Result<> HistoryFile::scan(WallTime since, WallTime until,
                           const std::function<void(const Event&)>& visit) const {
  const Statement select = sql_.prepare(fmt::format(
      "SELECT *, iif(event = 'started', (SELECT at FROM events WHERE number < this.number ORDER BY "
      "number DESC LIMIT 1), NULL) FROM {0} AS this WHERE CASE event "
      "WHEN 'raised' THEN at BETWEEN {1} AND {2} "
      "WHEN 'cleared' THEN at >= {1} AND at - 1000 * seconds <= {2} + 1000 "
      "WHEN 'acknowledged' THEN at >= {1} AND at - 1000 * seconds <= {2} + 1000 "
      "ELSE priority = 'emergency' OR event IN ('offline', 'online', 'retired', 'started', "
      "'stopped', 'lost', 'clock', 'due_retired', 'shelved', 'unshelved') END ORDER BY number",
      table(), unix_milliseconds(since), unix_milliseconds(until)));
  if (!select) return sql_.failure();
  Event event;
  return sql_.for_each_row(select, [&] {
    read_row(select, event);
    constexpr int time_of_event_before = 11;
    if (sqlite3_column_type(select.get(), time_of_event_before) != SQLITE_NULL)
      event.seconds = to_seconds(event.at - from_unix_milliseconds(sqlite3_column_int64(
                                                select.get(), time_of_event_before)));
    visit(event);
  });
}

Result<std::optional<WallTime>> HistoryFile::beginning() const {
  return sql_.query("SELECT min(at) FROM events").map([](const std::string& at) {
    return at.empty() ? std::nullopt : std::optional(from_unix_milliseconds(std::stoll(at)));
  });
}

}  // namespace signgate::store
