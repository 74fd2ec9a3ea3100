package native

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// openLibrary loads a library for good. Given a full path, it finds the
// library's own dependencies beside it.
func openLibrary(path string) (Lookup, error) {
	var flags uintptr
	if filepath.IsAbs(path) {
		flags = windows.LOAD_WITH_ALTERED_SEARCH_PATH
	}
	handle, err := windows.LoadLibraryEx(path, 0, flags)
	if err != nil {
		return nil, err
	}
	lookup := func(symbol string) (uintptr, error) {
		// Unlike dlsym, Windows does not search a library's dependencies, among
		// which is the C library.
		if symbol == "free" {
			free := windows.NewLazySystemDLL("ucrtbase.dll").NewProc("free")
			if err := free.Find(); err == nil {
				return free.Addr(), nil
			}
		}
		return windows.GetProcAddress(handle, symbol)
	}
	return lookup, nil
}

// alreadyOpen reports whether this process has loaded the library.
func alreadyOpen(path string) bool {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return false
	}
	var handle windows.Handle
	err = windows.GetModuleHandleEx(windows.GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT, name, &handle)
	return err == nil
}
