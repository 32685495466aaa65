#include "console/routes.hpp"

namespace signgate::console {

std::span<const Route> routes() {
  constexpr std::optional<config::Role> anyone;
  using enum config::Role;
  // clang-format off
  static constexpr Route table[] = {
      {"GET",    "healthz",                             anyone,    get_health},
      {"GET",    "metrics",                             viewer,    get_metrics},
      {"GET",    "api/session",                         anyone,    get_session},
      {"POST",   "api/session",                         anyone,    post_session, 4096},
      {"DELETE", "api/session",                         anyone,    delete_session, 4096},
      {"GET",    "api/plant",                           viewer,    get_plant},
      {"GET",    "api/devices",                         viewer,    get_devices},
      {"GET",    "api/devices/NAME",                    viewer,    get_device},
      {"GET",    "api/devices/NAME/screen",             viewer,    get_screen},
      {"POST",   "api/devices/NAME/drawn",              viewer,    post_drawn},
      {"GET",    "api/devices/NAME/frames",             viewer,    get_device_frames},
      {"GET",    "api/buses/NAME",                      viewer,    get_bus},
      {"GET",    "api/buses/NAME/frames",               viewer,    get_bus_frames},
      {"GET",    "api/faces",                           viewer,    get_faces},
      {"POST",   "api/preview",                         viewer,    post_preview},
      {"GET",    "api/alarms",                          viewer,    get_alarms},
      {"GET",    "api/alarms/page",                     viewer,    get_alarm_page},
      {"POST",   "api/alarms/lookup",                   viewer,    post_alarm_lookup},
      {"GET",    "api/notices",                         viewer,    get_notices},
      {"GET",    "api/history",                         viewer,    get_events},
      {"GET",    "api/history/csv",                     viewer,    get_events_csv},
      {"GET",    "api/history/ranking",                 viewer,    get_ranking},
      {"GET",    "api/periods",                         viewer,    get_periods},
      {"GET",    "api/report",                          viewer,    get_report},
      {"GET",    "api/report/csv",                      viewer,    get_report_csv},
      {"GET",    "api/tables",                          viewer,    get_tables},
      {"POST",   "api/devices/PLANT/commands/ack",      operator_, post_command},
      {"POST",   "api/devices/PLANT/commands/reset",    operator_, post_command},
      {"POST",   "api/devices/PLANT/commands/shelve",   operator_, post_command},
      {"POST",   "api/devices/PLANT/commands/unshelve", operator_, post_command},
      {"POST",   "api/devices/NAME/commands/show",      operator_, post_command},
      {"POST",   "api/devices/NAME/commands/hide",      operator_, post_command},
      {"POST",   "api/notices/remove",                  operator_, post_notice_removal},
      {"POST",   "api/devices/NAME/commands/COMMAND",   engineer,  post_command},
      {"POST",   "api/tables/NAME/check",               engineer,  post_upload, Upload::largest},
      {"POST",   "api/tables/NAME/apply",               engineer,  post_upload, Upload::largest},
      {"POST",   "api/tables/NAME/previous/check",      engineer,  post_upload},
      {"POST",   "api/tables/NAME/previous/apply",      engineer,  post_upload},
      {"GET",    "FILE",                                anyone,    get_asset},
  };
  // clang-format on
  return table;
}

}  // namespace signgate::console
