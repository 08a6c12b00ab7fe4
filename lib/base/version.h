#ifndef BG_BASE_VERSION_H
#define BG_BASE_VERSION_H

#define BG_VERSION "0.1.0"

#endif
