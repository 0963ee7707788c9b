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

set(wsn_sources
    # Shared by the protocols
    helper/wsn-ipv4-shim-helper.cc
    model/common/wsn-drop-reason.cc
    model/common/wsn-energy-gauge.cc
    model/common/wsn-ipv4-datagram.cc
    model/common/wsn-ipv4-shim.cc
    model/common/wsn-link.cc
    model/common/wsn-lr-wpan-link.cc
    model/common/wsn-next-hop-routing.cc
    model/common/wsn-shim-port.cc
    model/common/wsn-sixlowpan-link.cc
    model/common/wsn-version.cc
    model/common/wsn-wifi-link.cc

    # Radios
    helper/wsn-radio-helper.cc
    model/radio/broadcast/wsn-broadcast-mac.cc
    model/radio/contiki/wsn-channel-sampler.cc
    model/radio/contiki/wsn-contiki-mac-attributes.cc
    model/radio/contiki/wsn-contiki-mac.cc
    model/radio/contiki/wsn-contiki-tables.cc
    model/radio/dcf/wsn-dcf-access.cc
    model/radio/dcf/wsn-dcf-backoff.cc
    model/radio/dcf/wsn-dcf-mac.cc
    model/radio/energy/wsn-lr-wpan-meter.cc
    model/radio/energy/wsn-radio-energy-model.cc
    model/radio/energy/wsn-rakhmatov-battery.cc
    model/radio/wsn-measured-loss-model.cc
    model/radio/wsn-node-locator.cc
    model/radio/wsn-propagation-traits.cc
    model/radio/wsn-radio-channel-attributes.cc
    model/radio/wsn-radio-channel.cc
    model/radio/wsn-radio-frame.cc
    model/radio/wsn-radio-mac.cc
    model/radio/wsn-radio-net-device.cc
    model/radio/wsn-radio-phy.cc
    model/radio/wsn-radio-queue.cc
    model/radio/wsn-radio-receiver.cc
    model/radio/wsn-radio-signal.cc
    model/radio/wsn-unit-disk-loss-model.cc

    # Self-Healing Routing
    helper/shr-helper.cc
    model/shr/shr-attributes.cc
    model/shr/shr-congestion-rules.cc
    model/shr/shr-cost-table.cc
    model/shr/shr-discovery.cc
    model/shr/shr-election.cc
    model/shr/shr-forwarder.cc
    model/shr/shr-header.cc
    model/shr/shr-routing-protocol.cc
    model/shr/shr-scouts.cc

    # PRIMAR
    helper/primar-helper.cc
    model/primar/primar-advertiser.cc
    model/primar/primar-attributes.cc
    model/primar/primar-equations.cc
    model/primar/primar-forwarder.cc
    model/primar/primar-header.cc
    model/primar/primar-neighbours.cc
    model/primar/primar-prober.cc
    model/primar/primar-repair.cc
    model/primar/primar-responder.cc
    model/primar/primar-route-search.cc
    model/primar/primar-route-table.cc
    model/primar/primar-routing-protocol.cc
    model/primar/primar-service.cc
    model/primar/primar-tree.cc

    # RPL
    helper/rpl-helper.cc
    model/rpl/rpl-attributes.cc
    model/rpl/rpl-composite.cc
    model/rpl/rpl-context.cc
    model/rpl/rpl-data-header.cc
    model/rpl/rpl-dio-sender.cc
    model/rpl/rpl-dodag.cc
    model/rpl/rpl-downward.cc
    model/rpl/rpl-forwarder.cc
    model/rpl/rpl-function-catalogue.cc
    model/rpl/rpl-fuzzy-system.cc
    model/rpl/rpl-fuzzy.cc
    model/rpl/rpl-instance-tag.cc
    model/rpl/rpl-instance.cc
    model/rpl/rpl-link-monitor.cc
    model/rpl/rpl-message.cc
    model/rpl/rpl-metrics.cc
    model/rpl/rpl-mrhof.cc
    model/rpl/rpl-neighbour-table.cc
    model/rpl/rpl-node-readings.cc
    model/rpl/rpl-objective-function.cc
    model/rpl/rpl-of0.cc
    model/rpl/rpl-route-table.cc
    model/rpl/rpl-router.cc
    model/rpl/rpl-routing-protocol.cc
    model/rpl/rpl-stack.cc
    model/rpl/rpl-upward.cc

    # PSU
    helper/psu-helper.cc
    model/psu/psu-attributes.cc
    model/psu/psu-flow.cc
    model/psu/psu-forwarder.cc
    model/psu/psu-header.cc
    model/psu/psu-link-state.cc
    model/psu/psu-port.cc
    model/psu/psu-priority-queue.cc
    model/psu/psu-reliable-stream.cc
    model/psu/psu-routing-protocol.cc
    model/psu/psu-signalling.cc
    model/psu/psu-source.cc
    model/psu/psu-survey.cc
    model/psu/psu-table-printer.cc
    model/psu/psu-update-policy.cc
    model/psu/psu-updater.cc

    # Baselines
    helper/aodv-sense-helper.cc
    model/baselines/aodv-sense-attributes.cc
    model/baselines/aodv-sense-header.cc
    model/baselines/aodv-sense-route-table.cc
    model/baselines/aodv-sense-routing-protocol.cc
    model/baselines/aodv-sense-search.cc
    helper/dsdv-sink-helper.cc
    model/baselines/dsdv-sink-attributes.cc
    model/baselines/dsdv-sink-header.cc
    model/baselines/dsdv-sink-route-table.cc
    model/baselines/dsdv-sink-routing-protocol.cc

    # Experiments: input
    helper/input/wsn-attribute-flags.cc
    helper/input/wsn-file-fault.cc
    helper/input/wsn-input.cc
    helper/input/wsn-json.cc
    helper/input/wsn-plugin.cc
    helper/input/wsn-presets.cc
    helper/input/wsn-temporary-file.cc
    helper/input/wsn-text-lines.cc
    helper/input/wsn-text-table.cc
    helper/input/wsn-xml-repair.cc
    helper/input/wsn-xml-tree.cc
    helper/input/wsn-xml.cc

    # Experiments: network
    helper/network/wsn-end-points.cc
    helper/network/wsn-flow-paths.cc
    helper/network/wsn-hop-graph.cc
    helper/network/wsn-layout.cc
    helper/network/wsn-point-tree.cc
    helper/network/wsn-wired-stand-ins.cc

    # Experiments: formats
    helper/formats/wsn-cooja-file.cc
    helper/formats/wsn-edge-list.cc
    helper/formats/wsn-gml.cc
    helper/formats/wsn-graphml.cc
    helper/formats/wsn-link-header.cc
    helper/formats/wsn-link-history.cc
    helper/formats/wsn-link-speed.cc
    helper/formats/wsn-link-table.cc
    helper/formats/wsn-network-file.cc
    helper/formats/wsn-ns2-file.cc
    helper/formats/wsn-position-columns.cc
    helper/formats/wsn-position-file.cc
    helper/formats/wsn-position-header.cc
    helper/formats/wsn-sndlib.cc
    helper/formats/wsn-wired-builder.cc
    helper/formats/wsn-wired-file.cc
    helper/formats/wsn-wired-properties.cc

    # Experiments: measure
    helper/measure/wsn-animation.cc
    helper/measure/wsn-hop-count.cc
    helper/measure/wsn-ip-drops.cc
    helper/measure/wsn-packet-ledger.cc
    helper/measure/wsn-results.cc
    helper/measure/wsn-route-map.cc
    helper/measure/wsn-run-cost.cc

    # Experiments: workload
    helper/workload/wsn-failures.cc
    helper/workload/wsn-mobility-setup.cc
    helper/workload/wsn-traffic.cc
    helper/workload/wsn-video-sessions.cc
    helper/workload/wsn-video-streams.cc
    helper/workload/wsn-wired-network.cc

    # Experiments: stacks
    helper/stacks/wsn-ip-stack.cc
    helper/stacks/wsn-neighbour-caches.cc
    helper/stacks/wsn-protocol-entry.cc
    helper/stacks/wsn-radio-entry.cc
    helper/stacks/wsn-routing-install.cc
    helper/stacks/fronts/wsn-ipv4-setup.cc
    helper/stacks/fronts/wsn-network-map.cc
    helper/stacks/fronts/wsn-path-limits.cc
    helper/stacks/fronts/wsn-radio-setup.cc
    helper/stacks/fronts/wsn-rpl-setup.cc
    helper/stacks/protocols/wsn-aodv-link-feedback.cc
    helper/stacks/protocols/wsn-mote-watch.cc
    helper/stacks/protocols/wsn-rpl-limits.cc
    helper/stacks/protocols/wsn-shr-collapse.cc
    helper/stacks/radios/wsn-lr-wpan-setup.cc
    helper/stacks/radios/wsn-radios.cc
    helper/stacks/radios/wsn-wifi-setup.cc
    # The registries list these entries in the order in which they are linked.
    helper/stacks/protocols/wsn-shr-entry.cc
    helper/stacks/protocols/wsn-primar-entry.cc
    helper/stacks/protocols/wsn-baseline-entries.cc
    helper/stacks/protocols/wsn-aodv-sense-entry.cc
    helper/stacks/protocols/wsn-dsdv-sink-entry.cc
    helper/stacks/protocols/wsn-rpl-entry.cc
    helper/stacks/protocols/wsn-psu-entry.cc

    # Experiments: experiment
    helper/experiment/wsn-network-choice.cc
    helper/experiment/wsn-network-summary.cc
    helper/experiment/wsn-program.cc
    helper/experiment/wsn-wired-experiment.cc
    helper/experiment/wsn-wireless-experiment.cc
    helper/experiment/wsn-wireless-flags.cc
)

# The manifest says which headers are installed.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS installed-headers.txt)
file(STRINGS installed-headers.txt wsn_headers REGEX "^[a-z]")
list(TRANSFORM wsn_headers REPLACE " .*" "")

# test/suites/NAME-test-suite.cc holds the ns-3 test suite NAME.
file(GLOB wsn_suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test/suites/*.cc)

include(scripts/cmake/ns3-version.cmake)
include(scripts/cmake/other-libraries.cmake)
include(scripts/cmake/module-version.cmake)

# ns-3 finds a module's dependencies in the text of this file, so they are spelled out here.
build_lib(
  LIBNAME wsn-routing
  SOURCE_FILES ${wsn_sources}
  HEADER_FILES ${wsn_headers}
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
    ${libtopology-read} # Not used here, but users' programs may link it through this module.
    ${libtraffic-control}
    ${libwifi}
    ${wsn_optional_libraries}
  TEST_SOURCES ${wsn_suites}
)
include(scripts/cmake/plugin-flags.cmake)
