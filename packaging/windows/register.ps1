# Adds the Steadyplan in this folder to your Start menu and to "Open with" for project files.
$program = Join-Path $PSScriptRoot "steadyplan-window.exe"
$classes = "HKCU:\Software\Classes"

New-Item -Force "$classes\Steadyplan.Project" -Value "Project" | Out-Null
New-Item -Force "$classes\Steadyplan.Project\shell\open\command" -Value "`"$program`" `"%1`"" | Out-Null
foreach ($extension in ".json", ".csv", ".xlsx", ".xml", ".xer", ".gan", ".sm", ".rcp") {
    $key = "$classes\$extension\OpenWithProgids"
    if (-not (Test-Path $key)) { New-Item -Force $key | Out-Null }
    Set-ItemProperty $key -Name "Steadyplan.Project" -Value ""
}

$menu = Join-Path ([Environment]::GetFolderPath("Programs")) "Steadyplan.lnk"
$shortcut = (New-Object -ComObject WScript.Shell).CreateShortcut($menu)
$shortcut.TargetPath = $program
$shortcut.Save()
