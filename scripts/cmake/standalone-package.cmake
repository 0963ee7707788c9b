# SPDX-License-Identifier: GPL-2.0-only
#
# The Debian package that CPack makes.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The wsn-routing contributors" CACHE STRING "Who maintains the package")
set(CPACK_PACKAGE_DESCRIPTION
    "Self-Healing Routing, PRIMAR, RPL with a fuzzy objective function, and QoS
routing with partial link-state updates: the library, its headers, and the wsn
command, which reruns the experiments of each protocol's paper."
)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries. The headers need ns-3's own, of the same release, and wsn
# compiles plug-ins.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
math(EXPR wsn_next_minor "${wsn_ns3_minor} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       "libns3-dev (>= 3.${wsn_ns3_minor})" "libns3-dev (<< 3.${wsn_next_minor})"
       "python3 (>= 3.11)" python3-matplotlib python3-scipy g++
)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-distributed)
include(CPack)
