#pragma once

#include "access/gate.hpp"
#include "console/alarm_index.hpp"
#include "console/calendar_views.hpp"
#include "console/errors.hpp"
#include "console/history_reader.hpp"
#include "console/pending_commands.hpp"
#include "console/views.hpp"

namespace signgate::console {

/// The console's static files, by name.
using Assets = std::map<std::string, std::string_view>;

/// A new file for an alarm table.
struct Upload {
  static constexpr std::size_t largest = 16'000'000;

  enum class Step { check, apply };

  Step step = Step::check;
  std::string table;
  std::optional<Bytes> content;  // nothing: the file before the last upload
  std::string version;           // as its check gave it; may be empty
  std::string by;
};

/// What only the running service has.
struct Host {
  Assets assets;
  std::function<ServiceStats()> stats;
  std::function<void(Upload, const http::Respond&)> upload;
  std::function<void()> wake;  // before each answer, for what it makes due
};

/// All that a route may use.
struct Parts {
  Parts(boost::asio::io_context& loop, gateway::Plant& its_plant, Host its_host,
        access::Gate& its_gate, std::filesystem::path history_file)
      : plant(its_plant),
        host(std::move(its_host)),
        gate(its_gate),
        recent(plant),
        alarms(plant.alarms()),
        commands(plant),
        history(loop, std::move(history_file)) {}

  gateway::Plant& plant;
  Host host;
  access::Gate& gate;
  Recent recent;
  AlarmIndex alarms;
  PendingCommands commands;
  HistoryReader history;
  std::optional<std::string> time_zone = name_of_time_zone();
};

/// One request that has been let through.
struct Call {
  /// The error's code decides the status.
  void refuse(const Error& error) const { respond(response_for(error)); }
  void answer(const Result<Json>& json) const {
    respond(json ? http::json_response(*json) : response_for(json.error()));
  }
  /// Of a body that is a JSON object.
  Result<Json> arguments(const Params& params) const;

  http::Request request;
  http::Target target;
  http::Respond respond;
  std::string name;                      // what stands in the place of the route's NAME
  std::optional<access::Caller> caller;  // only if the route needs a role that not everybody has
  std::string body;
};

}  // namespace signgate::console
