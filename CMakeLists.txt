# SPDX-License-Identifier: GPL-2.0-only
#
# Inside an ns-3 tree (contrib/wsn-routing) ns-3 supplies build_lib. On its own, against an
# installed ns-3, standalone.cmake supplies it. The waf build reads the lists in this file.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/VERSION wsn_version)
if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.16)
  project(
    wsn-routing VERSION ${wsn_version} LANGUAGES CXX
    DESCRIPTION "Routing protocols for sensor networks, as an ns-3 module"
  )
  include(scripts/cmake/standalone.cmake)
endif()

# Each source has a public header of the same name.
set(wsn_sources
    # Shared by the protocols
    helper/wsn-ipv4-shim-helper.cc
    model/common/wsn-drop-reason.cc
    model/common/wsn-energy-gauge.cc
    model/common/wsn-ipv4-datagram.cc
    model/common/wsn-ipv4-shim.cc
    model/common/wsn-link.cc
    model/common/wsn-lr-wpan-link.cc
    model/common/wsn-shim-port.cc
    model/common/wsn-sixlowpan-link.cc
    model/common/wsn-version.cc
    model/common/wsn-wifi-link.cc

    # Radios
    helper/wsn-radio-helper.cc
    model/radio/wsn-broadcast-mac.cc
    model/radio/wsn-channel-sampler.cc
    model/radio/wsn-contiki-mac.cc
    model/radio/wsn-contiki-tables.cc
    model/radio/wsn-dcf-access.cc
    model/radio/wsn-dcf-backoff.cc
    model/radio/wsn-dcf-mac.cc
    model/radio/wsn-lr-wpan-meter.cc
    model/radio/wsn-measured-loss-model.cc
    model/radio/wsn-node-locator.cc
    model/radio/wsn-propagation-traits.cc
    model/radio/wsn-radio-channel.cc
    model/radio/wsn-radio-energy-model.cc
    model/radio/wsn-radio-frame.cc
    model/radio/wsn-radio-mac.cc
    model/radio/wsn-radio-net-device.cc
    model/radio/wsn-radio-phy.cc
    model/radio/wsn-radio-queue.cc
    model/radio/wsn-radio-receiver.cc
    model/radio/wsn-radio-signal.cc
    model/radio/wsn-rakhmatov-battery.cc
    model/radio/wsn-unit-disk-loss-model.cc

    # Self-Healing Routing
    helper/shr-helper.cc
    model/shr/shr-cost-table.cc
    model/shr/shr-discovery.cc
    model/shr/shr-election.cc
    model/shr/shr-forwarder.cc
    model/shr/shr-header.cc
    model/shr/shr-routing-protocol.cc

    # PRIMAR
    helper/primar-helper.cc
    model/primar/primar-equations.cc
    model/primar/primar-forwarder.cc
    model/primar/primar-header.cc
    model/primar/primar-neighbours.cc
    model/primar/primar-route-table.cc
    model/primar/primar-routing-protocol.cc
    model/primar/primar-service.cc
    model/primar/primar-tree.cc

    # RPL
    helper/rpl-helper.cc
    model/rpl/rpl-composite.cc
    model/rpl/rpl-context.cc
    model/rpl/rpl-data-header.cc
    model/rpl/rpl-dodag.cc
    model/rpl/rpl-downward.cc
    model/rpl/rpl-forwarder.cc
    model/rpl/rpl-fuzzy-system.cc
    model/rpl/rpl-fuzzy.cc
    model/rpl/rpl-instance-tag.cc
    model/rpl/rpl-instance.cc
    model/rpl/rpl-link-monitor.cc
    model/rpl/rpl-message.cc
    model/rpl/rpl-metrics.cc
    model/rpl/rpl-mrhof.cc
    model/rpl/rpl-neighbour-table.cc
    model/rpl/rpl-objective-function.cc
    model/rpl/rpl-of0.cc
    model/rpl/rpl-route-table.cc
    model/rpl/rpl-router.cc
    model/rpl/rpl-routing-protocol.cc
    model/rpl/rpl-stack.cc

    # PSU
    helper/psu-helper.cc
    model/psu/psu-flow.cc
    model/psu/psu-header.cc
    model/psu/psu-link-state.cc
    model/psu/psu-port.cc
    model/psu/psu-priority-queue.cc
    model/psu/psu-reliable-stream.cc
    model/psu/psu-routing-protocol.cc
    model/psu/psu-signalling.cc
    model/psu/psu-source.cc
    model/psu/psu-survey.cc
    model/psu/psu-update-policy.cc
    model/psu/psu-updater.cc

    # Scenarios
    helper/scenario/wsn-animation.cc
    helper/scenario/wsn-attribute-flags.cc
    helper/scenario/wsn-end-points.cc
    helper/scenario/wsn-failures.cc
    helper/scenario/wsn-file-fault.cc
    helper/scenario/wsn-hop-graph.cc
    helper/scenario/wsn-input.cc
    helper/scenario/wsn-ipv4-setup.cc
    helper/scenario/wsn-json.cc
    helper/scenario/wsn-layout.cc
    helper/scenario/wsn-link-header.cc
    helper/scenario/wsn-link-history.cc
    helper/scenario/wsn-link-speed.cc
    helper/scenario/wsn-lr-wpan-setup.cc
    helper/scenario/wsn-mobility-setup.cc
    helper/scenario/wsn-mote-watch.cc
    helper/scenario/wsn-network-file.cc
    helper/scenario/wsn-network-map.cc
    helper/scenario/wsn-packet-ledger.cc
    helper/scenario/wsn-path-limits.cc
    helper/scenario/wsn-point-tree.cc
    helper/scenario/wsn-position-file.cc
    helper/scenario/wsn-program.cc
    helper/scenario/wsn-radio-setup.cc
    helper/scenario/wsn-results.cc
    helper/scenario/wsn-rpl-setup.cc
    helper/scenario/wsn-run-cost.cc
    helper/scenario/wsn-temporary-file.cc
    helper/scenario/wsn-text-lines.cc
    helper/scenario/wsn-text-table.cc
    helper/scenario/wsn-traffic.cc
    helper/scenario/wsn-video-sessions.cc
    helper/scenario/wsn-video-streams.cc
    helper/scenario/wsn-wifi-setup.cc
    helper/scenario/wsn-wired-builder.cc
    helper/scenario/wsn-wired-file.cc
    helper/scenario/wsn-wired-network.cc
    helper/scenario/wsn-wired-stand-ins.cc
    helper/scenario/wsn-wireless-experiment.cc
    helper/scenario/wsn-xml.cc
)

set(wsn_lone_sources
    helper/scenario/wsn-cooja-file.cc
    helper/scenario/wsn-edge-list.cc
    helper/scenario/wsn-gml.cc
    helper/scenario/wsn-graphml.cc
    helper/scenario/wsn-link-table.cc
    helper/scenario/wsn-ns2-file.cc
    helper/scenario/wsn-sndlib.cc
    model/primar/primar-attributes.cc
    model/primar/primar-tree-search.cc
    model/psu/psu-attributes.cc
    model/psu/psu-forwarding.cc
    model/radio/wsn-contiki-mac-attributes.cc
    model/radio/wsn-radio-channel-attributes.cc
    model/rpl/rpl-attributes.cc
    model/rpl/rpl-instance-input.cc
    model/shr/shr-attributes.cc
)

set(wsn_lone_headers
    helper/scenario/wsn-movements.h
    helper/scenario/wsn-network-formats.h
    helper/scenario/wsn-wired-formats.h
    helper/scenario/wsn-wired-topology.h
    helper/wsn-paper-radios.h
    model/common/wsn-cache-hints.h
    model/common/wsn-expiring-map.h
    model/common/wsn-ns3-compat.h
    model/common/wsn-packet-holder.h
    model/common/wsn-rule-checker.h
    model/common/wsn-sorted-map.h
    model/primar/primar-parameters.h
    model/psu/psu-context.h
    model/psu/psu-parameters.h
    model/psu/psu-topology.h
    model/radio/wsn-measured-link.h
    model/radio/wsn-metered-radio.h
    model/radio/wsn-recent-frames.h
    model/rpl/rpl-bytes.h
    model/shr/shr-host.h
    model/shr/shr-parameters.h
)

# test/suites/NAME-test-suite.cc holds the ns-3 test suite NAME.
file(GLOB wsn_suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test/suites/*.cc)

include(scripts/cmake/ns3-version.cmake)
include(scripts/cmake/other-libraries.cmake)
include(scripts/cmake/module-version.cmake)
string(REPLACE ".cc" ".h" wsn_headers "${wsn_sources}")

# ns-3 finds a module's dependencies in the text of this file, so they are spelled out here.
build_lib(
  LIBNAME wsn-routing
  SOURCE_FILES ${wsn_sources} ${wsn_lone_sources}
  HEADER_FILES ${wsn_headers} ${wsn_lone_headers}
  LIBRARIES_TO_LINK
    ${libaodv}
    ${libapplications}
    ${libcore}
    ${libdsdv}
    ${libenergy}
    ${libinternet}
    ${liblr-wpan}
    ${libmobility}
    ${libnetwork}
    ${libolsr}
    ${libpoint-to-point}
    ${libpropagation}
    ${libsixlowpan}
    ${libspectrum}
    ${libtopology-read}
    ${libtraffic-control}
    ${libwifi}
    ${wsn_optional_libraries}
  TEST_SOURCES ${wsn_suites}
)
