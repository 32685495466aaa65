#pragma once

#include <span>
#include "console/call.hpp"

namespace signgate::console {

using Answer = void(Parts&, Call&);

struct Route {
  std::string_view method;
  /// A level in capitals stands for any. PLANT stands for `plant`, unless a device has that name;
  /// and FILE for the whole path of one of the console's own files.
  std::string_view path;
  std::optional<config::Role> role;  // the least that may use it; nothing for anyone
  Answer* answer;
  std::size_t largest_body = max_payload_size;
};

/// Of those that match a request, the first counts.
std::span<const Route> routes();

// plant_routes.cpp
Answer get_asset, get_health, get_metrics, get_plant, get_devices, get_device, get_screen,
    post_drawn, get_device_frames, get_bus, get_bus_frames, get_faces, post_preview, post_command;
// alarm_routes.cpp
Answer get_alarms, get_alarm_page, post_alarm_lookup, get_tables, post_upload;
// notice_routes.cpp
Answer get_notices, post_notice_removal;
// history_routes.cpp
Answer get_events, get_events_csv, get_ranking, get_report, get_report_csv, get_periods;
// session_routes.cpp
Answer get_session, post_session, delete_session;

}  // namespace signgate::console
